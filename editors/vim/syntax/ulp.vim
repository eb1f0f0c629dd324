" Colours for ulp, in Vim and Neovim.
if exists("b:current_syntax")
  finish
endif
let b:current_syntax = "ulp"

syntax keyword ulpKeyword alias and as assert break class const defer else embed enum extern fail fn for if import in
syntax keyword ulpKeyword interface loop match mut next not or pub return self spawn static struct try unsafe var while
syntax keyword ulpConstant true false none
syntax keyword ulpType int float bool string i8 i16 i32 i64 u8 u16 u32 u64 f32 f64
syntax match ulpType "\<\u\w*\l\w*\>"
syntax match ulpAttribute "@\h\w*"
syntax match ulpNumber "\<\d\w*\%(\.\d\w*\)\=\%([eE]\@<=[+-]\d\+\)\="
syntax match ulpLabel "\%(\%(^\|[{};:]\)\s*\)\@80<=\<\%(_\>\)\@![a-z_]\w*\ze\s*:\s*\%(for\|while\|loop\)\>"
syntax match ulpLabel "\%(\%(\.\|\<fn\s\+\)\@8<!\<\%(break\|next\)\s\+\)\@16<=\h\w*\ze\s*\%([;,)\]}]\|else\>\|$\)"
syntax match ulpOperatorName "\%(\<fn\s*\)\@8<=\%(\[\s*\]\%(\s*=>\@!\)\=\|==\|->\@!\|[+*%<]\|/[/*]\@!\)"

syntax region ulpRawString start="`" end="`"
syntax region ulpString start=/\z(["']\)/ end=/\z1/ end=/$/ contains=ulpEscape,ulpHole
syntax match ulpEscape contained "\\\%(x\x\x\|u{\x\+}\|.\)"
syntax region ulpHole contained matchgroup=ulpEscape start="\${" end="}" oneline contains=TOP

syntax match ulpComment "//.*\|\%^#!.*"
syntax region ulpBlockComment start="/\*" end="\*/" contains=ulpBlockComment

" A raw string opens and closes with the same sign, so no line tells by itself whether it lies in one.
syntax sync fromstart

highlight default link ulpKeyword Keyword
highlight default link ulpConstant Constant
highlight default link ulpType Type
highlight default link ulpAttribute PreProc
highlight default link ulpNumber Number
highlight default link ulpString String
highlight default link ulpRawString String
highlight default link ulpLabel Label
highlight default link ulpOperatorName Function
highlight default link ulpEscape Special
highlight default link ulpComment Comment
highlight default link ulpBlockComment Comment
