Minimize
 obj: b + 1e9 s - 1e-6 y + [ 2 w^2 ] / 2
Subject To
 c0: y + w - s <= 1000000000
 c1: w + s + b >= 0.5
Bounds
Binaries
 b
End
