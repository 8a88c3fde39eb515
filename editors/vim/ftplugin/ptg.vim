if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=:# commentstring=#\ %s expandtab shiftwidth=2 softtabstop=2
" For matchit. 'matchpairs' would pair the > of an arrow.
let b:match_words = '<:-\@<!>'
let b:match_skip = 's:comment\|string\|comparison'
let b:undo_ftplugin = 'setlocal comments< commentstring< expandtab< shiftwidth< softtabstop< | unlet! b:match_words b:match_skip'
