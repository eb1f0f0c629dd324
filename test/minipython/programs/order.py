def say(x):
    print(x)
    return x

def pair(a, b): return [a, b]

def set_first(xs, x):
    xs[0] = x
    return x

say([0, 0])[say(1)] = say("value first")
print(say(1) + say(2) * say(3))
print(pair(say("a"), say("b"))[say(0)])
print(say(0) and say("never"))
print(say([]) or say("") or say(None) or say("last"))
print(say(1) and say("x") and say([]) and say("never"))
print((say(0) or say(2)) and not say(3))
if say(1) and say(0) or say(4): print("taken")
else: print("not taken")
xs = [1]
print(xs[0] + set_first(xs, 10) + xs[0])
