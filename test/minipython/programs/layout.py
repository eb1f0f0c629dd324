# Names that mean something in ulp, or to the assembler, mean nothing here.
def main(fn, var):

	# a comment at any depth
  # or this one
	if fn:
		if var: return 1
	else:
		return 2

def _(_): return _
def rax(minipython, self): return minipython + self
def even(n): return n == 0 or odd(n - 1)
def odd(n): return n != 0 and even(n - 1)

index0 = [main(1, 1),
  main(1, 0), # inside brackets
        main(0, 0)
]
for int in index0: print(_(int))
print (rax(00, 2))
print(even(10))
if False: late = 1
else: late = 2
print(late)
