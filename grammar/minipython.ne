# The syntax of Mini-Python. It is LR(1) as written; src/lr/grammar.ts says how rules shape the parse tree.
#
# %NEWLINE          the end of a line that holds code, outside brackets
# %INDENT %DEDENT   the start and the end of an indented block
# %INVALID          never comes from the lexer: it stands for the whole of a file that has a syntax error

@lexer lexer

file        -> definitions:? statements                          {% node("script") %}
             | %INVALID
definitions -> definition | definitions definition
definition  -> "def" %NAME "(" names:? ")" ":" suite
names       -> %NAME | names "," %NAME

statements  -> statement | statements statement
statement   -> line
             | "if" expr ":" suite else_part:?                   {% node("if_statement") %}
             | "for" %NAME "in" expr ":" suite                   {% node("for_statement") %}
else_part   -> "else" ":" suite
suite       -> line
             | %NEWLINE %INDENT statements %DEDENT               {% node("block") %}
line        -> simple %NEWLINE
simple      -> expr
             | "return" expr                                     {% node("return_statement") %}
             | "print" "(" expr ")"                              {% node("print_statement") %}
             | %NAME "=" expr                                    {% node("assignment") %}
             | element "=" expr                                  {% node("assignment") %}

exprs       -> expr | exprs "," expr
expr        -> both
             | expr "or" both                                    {% node("disjunction") %}
both        -> negation
             | both "and" negation                               {% node("conjunction") %}
negation    -> comparison
             | "not" negation
comparison  -> sum
             | sum comparator sum
comparator  -> "==" | "!=" | "<" | "<=" | ">" | ">="
sum         -> product
             | sum "+" product                                   {% node("arithmetic") %}
             | sum "-" product                                   {% node("arithmetic") %}
product     -> unary
             | product "*" unary                                 {% node("arithmetic") %}
             | product "//" unary                                {% node("arithmetic") %}
             | product "%" unary                                 {% node("arithmetic") %}
unary       -> postfix
             | "-" unary                                         {% node("minus") %}
postfix     -> primary | element
element     -> postfix "[" expr "]"
primary     -> %NAME | %INT | %STRING | "None" | "True" | "False"
             | %NAME "(" exprs:? ")"                             {% node("call") %}
             | "[" exprs:? "]"                                   {% node("list") %}
             | "(" expr ")"                                      {% node("group") %}
