greeting = "say \"hé€😀\"\n# ${not} a comment"
print(greeting)
print([len(greeting), greeting[6], greeting[8], greeting[9]])
backwards = ""
for c in "añb": backwards = c + backwards
print([backwards, backwards[0] == "b", "é" * 0 == "", "é" > "z"])
long = ""
for i in list(range(1000)):
    long = long + "ab"
left = long + "x"
right = long + "y"
print([len(long), left[2000], right[2000], left < right])
