Minimize
 obj: b + 5 y + [ 2000000000 x^2 - 4000000000 x * y + 1999999998 y^2 ] / 2
Subject To
 c0: x + b >= 0
Bounds
 x <= 10
 y <= 10
Binaries
 b
End
