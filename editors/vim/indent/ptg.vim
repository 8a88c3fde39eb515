if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal indentexpr=PtgIndent(v:lnum) indentkeys=0<>>,!^F,o,O
let b:undo_indent = 'setlocal indentexpr< indentkeys<'

" A line without its strings, its comment, and the comparisons in its parentheses.
function! s:Code(number) abort
  let code = substitute(getline(a:number), '"\%([^"\\]\|\\.\)*"\|#.*', '\=submatch(0)[0] ==# "#" ? "" : "x"', 'g')
  while code =~# '([^()]*)'
    let code = substitute(code, '([^()]*)', 'x', 'g')
  endwhile
  return substitute(substitute(code, '.*)', 'x', ''), '(.*', '(', '')
endfunction

function! s:GoesOn(number) abort
  return s:Code(a:number) =~# '\%(,\|->\|--\|(\)\s*$'
endfunction

function! PtgIndent(number) abort
  let previous = prevnonblank(a:number - 1)
  let code = substitute(substitute(s:Code(previous), '->', '', 'g'), '^\%(\s*>\)*', '', '')
  let levels = count(code, '<') - count(code, '>')
  let levels -= count(matchstr(getline(a:number), '^\%(\s*>\)*'), '>')
  let levels += 2 * (s:GoesOn(previous) - s:GoesOn(prevnonblank(previous - 1)))
  return max([0, indent(previous) + levels * shiftwidth()])
endfunction
