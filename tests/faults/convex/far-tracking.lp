Minimize
 obj: 5 b - 2000000 y + [ 2 y^2 ] / 2 + 1000000000000
Subject To
 c0: y - 30 b + s <= 999980
 c1: y + s + b >= 1
Bounds
Binaries
 b
End
