autocmd BufNewFile,BufRead *.ul set filetype=ulp
