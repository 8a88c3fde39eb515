" No word is reserved: a keyword is one by what stands before and after it.
if exists('b:current_syntax')
  finish
endif

let s:start = '\%(\%(^\|[;<]\)\s*\)\@<='
let s:letter = '\%(\w\|[^\x00-\x7f]\)'

" Where two of these match at one place, the later wins.
execute 'syntax match ptgName /' . s:letter . '\+/'
syntax match ptgNumber /\%(\d[0-9_]*\%(\.\d[0-9_]*\)\=\|\.\d\+\)\%([eE][+-]\=\d\+\)\=/
syntax match ptgInfinity /\<inf\>/
syntax match ptgOperator /->\|--\|[-+*\/^=]/
execute 'syntax match ptgQuery /' . s:start . '\h\w*\ze\s*(/'
execute 'syntax match ptgKeyword /' . s:start . '\%(param\|index\|node\|link\|pattern\)\ze\%(\s\+' . s:letter . '\|\s*"\)/'
execute 'syntax match ptgKeyword /' . s:start . 'repeat\ze\%(\s\+' . s:letter . '\|\s*[(.+]\|\s*-[^->]\)/'
execute 'syntax match ptgKeyword /\%(\%(' . s:letter . '\|"\)\s\+\)\@<=with\s\+\%(other\|next\)\ze\s/ nextgroup=ptgIndex skipwhite'
execute 'syntax match ptgIndex /' . s:letter . '\+/ contained nextgroup=ptgCyclic skipwhite'
syntax match ptgCyclic /cyclic\>/ contained
syntax region ptgString start=/"/ skip=/\\./ end=/"\|$/
syntax match ptgComment /#.*/ contains=@Spell

highlight default link ptgComment Comment
highlight default link ptgCyclic ptgKeyword
highlight default link ptgInfinity Constant
highlight default link ptgKeyword Keyword
highlight default link ptgNumber Number
highlight default link ptgOperator Operator
highlight default link ptgQuery Function
highlight default link ptgString String

let b:current_syntax = 'ptg'
