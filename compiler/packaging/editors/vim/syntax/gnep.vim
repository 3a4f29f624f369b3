" Highlighting for the .gnep language.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax keyword gnepImport import
syntax keyword gnepDeclaration set param let player var shared report
syntax keyword gnepObjective minimize maximize minimise maximise
syntax keyword gnepControl for in if then else and or not
syntax keyword gnepConstant inf pi

" These are ordinary names except where the grammar expects them.
syntax match gnepObjective '\<subject\>\%(\s\+to\>\)\='
syntax match gnepModifier '\<\%(start\|default\|leader\|equation\|perp\)\>\ze\%(\s\+\%(\%(in\|for\|if\|then\|else\|and\|or\)\>\)\@!\%(\k\|["(.]\|-\S\)\)'
syntax match gnepFunction '\<\%(sum\|prod\|min\|max\|given\|read\|read_across\|card\|floor\|ceil\|mod\|abs\|sqrt\|erf\)\ze\s*('
syntax match gnepFunction '\<\%(logsumexp\|normcdf\|normpdf\|multiplier\|objective\)\ze\s*('
syntax match gnepFunction '\<\%(exp\|log\|log2\|log10\|sin\|cos\|tan\|asin\|acos\|atan\|sinh\|cosh\|tanh\)\ze\s*('

syntax match gnepOperator '[-+*/^=<>≤≥≠−×·∈⊥⟂]\|!=\|\.\.'
syntax match gnepNumber '\%(\<\d\+\%(\.\.\@!\d*\)\=\|\.\d\+\)\%([eE][-+−]\=\d\+\)\='
syntax match gnepString +"[^"]*"\|'[^']*'+
syntax match gnepComment '\%(#\|//\).*' contains=@Spell
syntax region gnepComment start='/\*' end='\*/' contains=@Spell
syntax sync minlines=200

highlight default link gnepImport Include
highlight default link gnepDeclaration Type
highlight default link gnepObjective Statement
highlight default link gnepControl Keyword
highlight default link gnepModifier Keyword
highlight default link gnepConstant Constant
highlight default link gnepFunction Function
highlight default link gnepOperator Operator
highlight default link gnepNumber Number
highlight default link gnepString String
highlight default link gnepComment Comment

let b:current_syntax = 'gnep'
