Minimize
 obj: 0.5 b - 200000 y + [ 2 y^2 ] / 2 + 10000000000
Subject To
 c0: y - 3 b + s <= 99998
 c1: y + s + b >= 1
Bounds
Binaries
 b
End
