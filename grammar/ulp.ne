# The syntax of ulp. It is unambiguous and LR(1) as written, with no precedence declarations.
#
# The build supplies `lexer` and `node`, and src/lr/grammar.ts says how rules shape the parse tree. In short:
# `node("x")` labels a node, a left-recursive rule with no labels is a flat list, and a lone symbol stands for itself.
#
# %NAME     a letter or `_`, then letters, digits and `_`; not a keyword, and not `_` alone
# %PRIM     int float bool string i8 i16 i32 i64 u8 u16 u32 u64 f32 f64
# %CALL     a `(` that touches a name, %PRIM, %INT, `self`, `next`, `)`, `]` or string on its left
# %INDEX    a `[` that does the same. So `f(x)` calls and `xs[i]` indexes, while `print (a + b) * 2;` and
#           `print [1, 2];` pass an argument.
# %GROUP    any other `(`, if a field, call or index follows its `)`. So the first token tells the value in
#           `(a, b).0.clear();` from the type in `(A, B) pair;`.
# %INT      digits right after a `.` are always an integer, so `t.0.1` is two fields
# %GT       a `>` with another right behind it, so that `>>` can also close two lists of type arguments
# %OPEN %TEXT "${" %FORMAT "}" %CLOSE   the pieces of a string; %FORMAT is `:` and a format. A raw string is
#           its backticks and at most one %TEXT.
# %INVALID  text that has been reported as wrong: error recovery widens it to a whole statement or member
# %HEAD     the same, for the part before a block, so that the block is still searched for errors

@lexer lexer

# Definitions

program     -> items:?                                                        {% node("program") %}
items       -> item | items item
item        -> stmt | import_item | definition
             | marks definition                                               {% node("marked") %}
             | marks const_decl ";"                                           {% node("marked") %}
marks       -> attributes                                                     {% node("marks") %}
             | attributes:? "pub"                                             {% node("marks") %}
attributes  -> attribute | attributes attribute
attribute   -> "@" attr_name | "@" attr_name %CALL args ")"
attr_name   -> %NAME | "unsafe"
import_item -> "import" path ";" | "import" path "as" %NAME ";"
             | "import" path "." "{" names ",":? "}" ";"                      {% node("import_names") %}
definition  -> function
             | "extern" signature ";"                                         {% node("extern_function") %}
             | "struct" %NAME generics:? "{" members:? "}"                    {% node("record") %}
             | "class" %NAME generics:? "{" members:? "}"                     {% node("record") %}
             | "enum" %NAME generics:? "{" variants ",":? "}"                 {% node("enum_def") %}
             | "enum" %NAME generics:? "{" variants ";" members:? "}"         {% node("enum_with_members") %}
             | "interface" %NAME generics:? "{" signatures:? "}"              {% node("interface_def") %}
             | "alias" %NAME generics:? "=" type ";"                          {% node("alias_def") %}

function    -> signature "=>" stmt
signature   -> "fn" fn_name generics:? parameters:? returns:?
fn_name     -> word | "+" | "-" | "*" | "/" | "%" | "<" | "==" | "[" "]" | "[" "]" "="
parameters  -> params | %CALL params:? ")" | "(" params:? ")"
params      -> param | params "," param
param       -> "mut":? type %NAME | "mut":? type %NAME "=" either
             | "..."                                                          {% node("ellipsis") %}
returns     -> "->" result
generics    -> "<" variables gt
variables   -> variable | variables "," variable
variable    -> %NAME
             | %NAME ":" constraints                                          {% node("constrained") %}
constraints -> plain | constraints "+" plain
names       -> %NAME | names "," %NAME
word        -> %NAME | "next"
signatures  -> required | signatures required
required    -> signature ";" | invalid
members     -> member | members member
member      -> member_body | invalid
             | marks member_body                                              {% node("marked") %}
member_body -> function
             | type word ";"                                                  {% node("field_def") %}
             | type word "=" expr ";"                                         {% node("field_def") %}
             | "embed" type ";"                                               {% node("embedded") %}
             | "mut" function                                                 {% node("modified") %}
             | "static" function                                              {% node("modified") %}
variants    -> variant | variants "," variant
variant     -> %NAME
             | %NAME %CALL params ")"                                         {% node("payload_variant") %}
             | %NAME "=" expr                                                 {% node("valued_variant") %}

# Types

type        -> plain | fn_type
plain       -> path | built | grouped
built       -> %PRIM
             | path "<" type_args gt                                          {% node("generic_type") %}
             | path %INDEX "]"                                                {% node("suffixed_type") %}
             | path "?"                                                       {% node("suffixed_type") %}
             | built suffix                                                   {% node("suffixed_type") %}
grouped     -> "(" type "," types ")"                                         {% node("tuple_type") %}
             | "(" fn_type ")"                                                {% node("grouped_type") %}
             | grouped suffix                                                 {% node("suffixed_type") %}
suffix      -> %INDEX "]" | "[" "]" | "?"
fn_type     -> "fn" "(" type_params:? ")" returns:?
type_params -> type_param | type_params "," type_param
type_param  -> type | "mut" type
result      -> plain | fn_type
             | plain:? "!"                                                    {% node("failing") %}
types       -> type | types "," type
type_args   -> type | type_args "," type | type_args "," %INT
gt          -> ">" | %GT
path        -> %NAME | path "." word

# Statements. A `closed` one has no `if` still waiting for an `else`.

stmt        -> closed | open
closed      -> ";" | block | invalid
             | simple ";"                                                     {% node("simple_stmt") %}
             | "unsafe" block                                                 {% node("unsafe_block") %}
             | "match" expr ":" "{" arms:? "}"                                {% node("match_stmt") %}
             | "if" condition ":" closed "else" closed                        {% node("if_stmt") %}
             | prefix closed                                                  {% node("prefixed") %}
open        -> "if" condition ":" stmt                                        {% node("if_stmt") %}
             | "if" condition ":" closed "else" open                          {% node("if_stmt") %}
             | prefix open                                                    {% node("prefixed") %}
prefix      -> "loop" | "defer" | "static"
             | %NAME ":"                                                      {% node("label") %}
             | "while" condition ":"                                          {% node("while_head") %}
             | "for" counter "=" expr "," expr "," assignment ":"             {% node("counter_head") %}
             | "for" unpacked "in" sequence ":"                               {% node("each_head") %}
             | "for" unpacked "," unpacked "in" sequence ":"                  {% node("pair_head") %}
counter     -> "var" %NAME | path %NAME | built %NAME
block       -> "{" stmts:? "}"
stmts       -> stmt | stmts stmt
invalid     -> %INVALID                                                       {% node("invalid") %}
             | %HEAD block
condition   -> expr
             | "var" unpacked "=" expr                                        {% node("unwrap") %}
             | "var" unpacking "=" expr                                       {% node("pattern_test") %}
sequence    -> expr
             | bit_or dots bit_or                                             {% node("range") %}
dots        -> ".." | "..="
binder      -> %NAME | "_"
binders     -> binder | binders "," binder
unpacked    -> binder | "(" binders ")"

simple      -> declaration | const_decl | assignment | call | loop_jump
             | "try" call                                                     {% node("unary") %}
             | "spawn" called                                                 {% node("unary") %}
             | called "or" fallback                                           {% node("binary") %}
             | called "or" jump                                               {% node("binary") %}
             | built %NAME                                                    {% node("typed") %}
             | grouped %NAME                                                  {% node("typed") %}
             | places "," place "=" exprs                                     {% node("multiple_assignment") %}
             | "return" exprs:?                                               {% node("return_jump") %}
             | "fail" expr                                                    {% node("fail_jump") %}
             | "assert" expr                                                  {% node("assertion") %}
             | "assert" expr "," expr                                         {% node("assertion") %}
declaration -> typed "=" expr
             | "var" %NAME "=" expr                                           {% node("var_decl") %}
             | "var" "(" binders ")" "=" expr                                 {% node("tuple_decl") %}
typed       -> path %NAME | built %NAME | grouped %NAME | fn_type %NAME
const_decl  -> "const" %NAME "=" expr | "const" typed "=" expr
assignment  -> place assign_op expr | "_" "=" expr
             | place "++"                                                     {% node("step") %}
             | place "--"                                                     {% node("step") %}
assign_op   -> "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<="
             | %GT ">="                                                       {% node(">>=") %}
place       -> path | field | element | "self"
             | "try" field                                                    {% node("unary") %}
             | "try" element                                                  {% node("unary") %}
places      -> place | places "," place
call        -> called
             | path bare_args:?                                               {% node("bare_call") %}
             | field bare_args:?                                              {% node("bare_call") %}
             | path "(" ")"                                                   {% node("empty_call") %}
             | field "(" ")"                                                  {% node("empty_call") %}
bare_args   -> bare_arg | bare_args "," bare_arg
bare_arg    -> expr
             | "mut" postfix                                                  {% node("mut_arg") %}

# What a statement may start with: a `postfix` whose brackets touch. Its leading names are a `path`, as in a type.
chain       -> "self" | enclosed | field | element | called
field       -> chain "." word                                                 {% node("member") %}
             | chain "." %INT                                                 {% node("member") %}
             | path "." %INT                                                  {% node("member") %}
             | applied "." word                                               {% node("member") %}
element     -> path %INDEX exprs "]"                                          {% node("index") %}
             | chain %INDEX exprs "]"                                         {% node("index") %}
             | path %INDEX bit_or:? dots bit_or:? "]"                         {% node("slice") %}
             | chain %INDEX bit_or:? dots bit_or:? "]"                        {% node("slice") %}
called      -> path %CALL args:? ")"                                          {% node("call") %}
             | chain %CALL args:? ")"                                         {% node("call") %}
             | applied lparen args:? ")"                                      {% node("call") %}
applied     -> path "." "<" types gt                                          {% node("type_application") %}
             | chain "." "<" types gt                                         {% node("type_application") %}

# Patterns

arms        -> arm | arms arm
arm         -> patterns guard:? ":" stmt | invalid
value_arms  -> value_arm | value_arms value_arm
value_arm   -> patterns guard:? ":" expr ";" | patterns guard:? ":" jump ";" | patterns guard:? ":" block ";":?
guard       -> "if" either
patterns    -> pattern | patterns "," pattern
pattern     -> "_" | "none" | constant | path | unpacking
             | constant dots constant                                         {% node("range") %}
             | path %NAME                                                     {% node("typed") %}
             | "(" pattern "," patterns ")"                                   {% node("tuple_pattern") %}
unpacking   -> path %CALL patterns ")"                                        {% node("payload_pattern") %}
constant    -> %INT | string | "true" | "false"
             | "-" %INT                                                       {% node("unary") %}
             | %PRIM "." %NAME                                                {% node("limit") %}

# Expressions, loosest first

exprs       -> expr | exprs "," expr
expr        -> either
             | either "or" jump                                               {% node("binary") %}
             | "if" condition ":" expr "else" expr                            {% node("if_expr") %}
             | "match" expr ":" "{" value_arms "}"                            {% node("match_expr") %}
             | "fn" lambda_head:? returns:? "=>" expr                         {% node("lambda") %}
             | "fn" lambda_head:? returns:? "=>" block                        {% node("lambda") %}
lambda_head -> lambda_params
             | "(" lambda_params:? ")"                                        {% node("parameters") %}
lambda_params -> lambda_param | lambda_params "," lambda_param
lambda_param -> binder
             | path %NAME                                                     {% node("typed") %}
             | built %NAME                                                    {% node("typed") %}
either      -> both
             | either "or" fallback                                           {% node("binary") %}
fallback    -> both | block
jump        -> loop_jump
             | "return" expr:?                                                {% node("return_jump") %}
             | "fail" expr                                                    {% node("fail_jump") %}
loop_jump   -> "break" %NAME:? | "next" %NAME:?
both        -> negation
             | both "and" negation                                            {% node("binary") %}
negation    -> equality
             | "not" negation                                                 {% node("unary") %}
equality    -> relation
             | equality "==" relation                                         {% node("binary") %}
             | equality "!=" relation                                         {% node("binary") %}
relation    -> bit_or
             | bit_or compare bit_or                                          {% node("binary") %}
compare     -> "<" | "<=" | ">" | ">=" | "in"
             | "not" "in"                                                     {% node("not in") %}
bit_or      -> bit_xor
             | bit_or "|" bit_xor                                             {% node("binary") %}
bit_xor     -> bit_and
             | bit_xor "^" bit_and                                            {% node("binary") %}
bit_and     -> shift
             | bit_and "&" shift                                              {% node("binary") %}
shift       -> sum
             | shift shift_op sum                                             {% node("binary") %}
shift_op    -> "<<"
             | %GT ">"                                                        {% node(">>") %}
sum         -> product
             | sum "+" product                                                {% node("binary") %}
             | sum "-" product                                                {% node("binary") %}
product     -> unary
             | product "*" unary                                              {% node("binary") %}
             | product "/" unary                                              {% node("binary") %}
             | product "%" unary                                              {% node("binary") %}
unary       -> postfix
             | "-" unary                                                      {% node("unary") %}
             | "~" unary                                                      {% node("unary") %}
             | "try" unary                                                    {% node("unary") %}
             | "spawn" postfix                                                {% node("unary") %}
postfix     -> primary
             | postfix "." word                                               {% node("member") %}
             | postfix "." %INT                                               {% node("member") %}
             | postfix "." "<" types gt                                       {% node("type_application") %}
             | postfix lparen args:? ")"                                      {% node("call") %}
             | postfix lbracket exprs "]"                                     {% node("index") %}
             | postfix lbracket bit_or:? dots bit_or:? "]"                    {% node("slice") %}
lparen      -> %CALL | %GROUP | "("
lbracket    -> %INDEX | "["
args        -> arg_list ",":?
arg_list    -> arg | arg_list "," arg
arg         -> bare_arg
             | word ":" bare_arg                                              {% node("labelled_arg") %}
primary     -> %NAME | "self" | %INT | %FLOAT | "true" | "false" | "none" | enclosed
             | %PRIM "." %NAME                                                {% node("limit") %}
             | "(" exprs ")"                                                  {% node("parens") %}
             | "embed" string                                                 {% node("embedded_file") %}
enclosed    -> string
             | %PRIM lparen expr ")"                                          {% node("conversion") %}
             | %GROUP exprs ")"                                               {% node("parens") %}
             | "[" "]"                                                        {% node("empty_array") %}
             | "[" exprs ",":? "]"                                            {% node("array") %}
             | "[" expr ";" expr "]"                                          {% node("repeat") %}
             | "[" ":" "]"                                                    {% node("empty_map") %}
             | "[" pairs ",":? "]"                                            {% node("map") %}
pairs       -> pair | pairs "," pair
pair        -> expr ":" expr
string      -> %OPEN pieces:? %CLOSE
pieces      -> piece | pieces piece
piece       -> %TEXT
             | "${" expr %FORMAT:? "}"                                        {% node("hole") %}
