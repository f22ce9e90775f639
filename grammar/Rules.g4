// A rule of a target. Here a primed name is a NAME, and so is `rate`.
parser grammar Rules;

rateRule : '[' action=(NAME | '*' | TRUE | FALSE)? ']' guard=expr '->' value=expr ';' ;
