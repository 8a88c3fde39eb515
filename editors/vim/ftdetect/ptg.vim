autocmd BufRead,BufNewFile *.ptg setlocal filetype=ptg
