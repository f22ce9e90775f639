// The .spa language. Its three keywords are names everywhere but at the start of a declaration.
parser grammar Spa;

spaConstant : CONST name=NAME ('=' value=expr)? ';' ;

process : PROCESS name=spaName '{' states+=stateDefinition+ '}' ';'? ;

stateDefinition : name=spaName '=' term=choice ';' ;

choice : terms+=sequence ('+' terms+=sequence)* ;

sequence : prefixes+=prefix* (state=spaName | nil=INTEGER | '(' inner=choice ')') ;

prefix : '(' action=spaName ',' ('?' | value=expr) ')' '.' ;

spaSystem : SYSTEM body=spaComposition ';' ;

spaComposition : operands+=spaOperand (operators+=spaOperator operands+=spaOperand)* ;

// `||` is parsed only to be refused with advice.
spaOperator
  : '|' (open='[' (actions+=spaName (',' actions+=spaName)*)? ']' '|' | '|' third='|'?)
  ;

spaOperand : first=spaName (':' second=spaName)? | '(' inner=spaComposition ')' ;

spaName : NAME | TRUE | FALSE ;
