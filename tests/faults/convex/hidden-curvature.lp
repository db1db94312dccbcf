Minimize
 obj: b - 2 y + [ 2000000000 x^2 - 4000000000 x * y + 2000000002 y^2 ] / 2
Subject To
 c0: x + b >= 0
Bounds
 x free
 y free
Binaries
 b
End
