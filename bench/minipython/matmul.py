# Lists of lists: multiplies two matrices.
def matrix(n, seed):
    rows = list(range(n))
    for i in list(range(n)):
        row = list(range(n))
        for j in list(range(n)):
            row[j] = (i * seed + j * j) % 97
        rows[i] = row
    return rows

def multiply(a, b):
    n = len(a)
    product = matrix(n, 0)
    for i in list(range(n)):
        for j in list(range(n)):
            total = 0
            for k in list(range(n)):
                total = total + a[i][k] * b[k][j]
            product[i][j] = total
    return product

checksum = 0
for row in multiply(matrix(280, 3), matrix(280, 5)):
    for x in row:
        checksum = (checksum * 31 + x) % 1000000007
print(checksum)
