Minimize
 obj: 0.5 z + 0.5 y1 + [ 2 y2^2 ] / 2
Subject To
 c0: y1 - z <= 0
 c1: y1 + y2 >= 4.5
Bounds
Generals
 z
End
