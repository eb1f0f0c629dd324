# Many new lists: sorts pseudo-random numbers.
def part(xs, start, size):
    result = list(range(size))
    for i in list(range(size)):
        result[i] = xs[start + i]
    return result

def merge(left, right):
    result = left + right
    i = 0
    j = 0
    for k in list(range(len(result))):
        if j == len(right) or i < len(left) and left[i] <= right[j]:
            result[k] = left[i]
            i = i + 1
        else:
            result[k] = right[j]
            j = j + 1
    return result

def sort(xs):
    if len(xs) < 2:
        return xs
    half = len(xs) // 2
    return merge(sort(part(xs, 0, half)), sort(part(xs, half, len(xs) - half)))

numbers = list(range(300000))
seed = 1
for i in list(range(len(numbers))):
    seed = seed * 48271 % 2147483647
    numbers[i] = seed

checksum = 0
for x in sort(numbers):
    checksum = (checksum * 31 + x) % 1000000007
print(checksum)
