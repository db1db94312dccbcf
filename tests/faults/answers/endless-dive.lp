Minimize
 obj: +1 x0 +3 x1 +8 x2 +1 x3 + y1 + 2 y2
Subject To
 c0: +15 x0 +9 x1 -15 x2 -11 x3 = 83
 c1: y1 + y2 - x0 >= 0
 c2: y1 - y2 + x1 >= 1
General
x0 x1 x2 x3
End
