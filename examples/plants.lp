\ Which of ten plants to open, so that thirty towns are served at the least cost. The data are made up.
Minimize
 cost: + 1650 open_0 + 3350 open_1 + 1750 open_2 + 3250 open_3 + 2200 open_4 + 3300 open_5 + 1600 open_6
   + 1950 open_7 + 3650 open_8 + 2100 open_9 + 41 ship_0_0 + 31 ship_1_0 + 33 ship_2_0 + 49 ship_3_0
   + 29 ship_4_0 + 27 ship_5_0 + 55 ship_6_0 + 46 ship_7_0 + 18 ship_8_0 + 20 ship_9_0 + 54 ship_0_1
   + 51 ship_1_1 + 53 ship_2_1 + 57 ship_3_1 + 26 ship_4_1 + 9 ship_5_1 + 58 ship_6_1 + 50 ship_7_1
   + 6 ship_8_1 + 40 ship_9_1 + 46 ship_0_2 + 63 ship_1_2 + 64 ship_2_2 + 44 ship_3_2 + 48 ship_4_2
   + 17 ship_5_2 + 40 ship_6_2 + 33 ship_7_2 + 21 ship_8_2 + 53 ship_9_2 + 80 ship_0_3 + 56 ship_1_3
   + 59 ship_2_3 + 86 ship_3_3 + 11 ship_4_3 + 39 ship_5_3 + 89 ship_6_3 + 81 ship_7_3 + 37 ship_8_3
   + 45 ship_9_3 + 65 ship_0_4 + 35 ship_1_4 + 39 ship_2_4 + 75 ship_3_4 + 14 ship_4_4 + 40 ship_5_4
   + 81 ship_6_4 + 72 ship_7_4 + 34 ship_8_4 + 25 ship_9_4 + 29 ship_0_5 + 25 ship_1_5 + 22 ship_2_5
   + 43 ship_3_5 + 64 ship_4_5 + 63 ship_5_5 + 57 ship_6_5 + 51 ship_7_5 + 54 ship_8_5 + 31 ship_9_5
   + 81 ship_0_6 + 84 ship_1_6 + 86 ship_2_6 + 80 ship_3_6 + 47 ship_4_6 + 30 ship_5_6 + 75 ship_6_6
   + 69 ship_7_6 + 38 ship_8_6 + 72 ship_9_6 + 31 ship_0_7 + 72 ship_1_7 + 71 ship_2_7 + 19 ship_3_7
   + 79 ship_4_7 + 52 ship_5_7 + 4 ship_6_7 + 9 ship_7_7 + 51 ship_8_7 + 67 ship_9_7 + 62 ship_0_8
   + 42 ship_1_8 + 45 ship_2_8 + 70 ship_3_8 + 8 ship_4_8 + 28 ship_5_8 + 74 ship_6_8 + 65 ship_7_8
   + 23 ship_8_8 + 31 ship_9_8 + 68 ship_0_9 + 88 ship_1_9 + 89 ship_2_9 + 62 ship_3_9 + 66 ship_4_9
   + 35 ship_5_9 + 52 ship_6_9 + 48 ship_7_9 + 43 ship_8_9 + 78 ship_9_9 + 62 ship_0_10 + 70 ship_1_10
   + 72 ship_2_10 + 61 ship_3_10 + 43 ship_4_10 + 14 ship_5_10 + 56 ship_6_10 + 50 ship_7_10 + 23 ship_8_10
   + 59 ship_9_10 + 21 ship_0_11 + 34 ship_1_11 + 33 ship_2_11 + 31 ship_3_11 + 49 ship_4_11 + 38 ship_5_11
   + 40 ship_6_11 + 32 ship_7_11 + 31 ship_8_11 + 29 ship_9_11 + 41 ship_0_12 + 52 ship_1_12 + 53 ship_2_12
   + 42 ship_3_12 + 41 ship_4_12 + 15 ship_5_12 + 42 ship_6_12 + 33 ship_7_12 + 13 ship_8_12 + 43 ship_9_12
   + 71 ship_0_13 + 88 ship_1_13 + 90 ship_2_13 + 66 ship_3_13 + 64 ship_4_13 + 34 ship_5_13 + 57 ship_6_13
   + 53 ship_7_13 + 43 ship_8_13 + 78 ship_9_13 + 62 ship_0_14 + 18 ship_1_14 + 20 ship_2_14 + 74 ship_3_14
   + 39 ship_4_14 + 59 ship_5_14 + 85 ship_6_14 + 76 ship_7_14 + 51 ship_8_14 + 18 ship_9_14 + 96 ship_0_15
   + 97 ship_1_15 + 100 ship_2_15 + 95 ship_3_15 + 58 ship_4_15 + 44 ship_5_15 + 88 ship_6_15 + 83 ship_7_15
   + 53 ship_8_15 + 86 ship_9_15 + 84 ship_0_16 + 74 ship_1_16 + 77 ship_2_16 + 87 ship_3_16 + 31 ship_4_16
   + 33 ship_5_16 + 86 ship_6_16 + 78 ship_7_16 + 37 ship_8_16 + 63 ship_9_16 + 44 ship_0_17 + 10 ship_1_17
   + 7 ship_2_17 + 58 ship_3_17 + 55 ship_4_17 + 63 ship_5_17 + 71 ship_6_17 + 64 ship_7_17 + 54 ship_8_17
   + 21 ship_9_17 + 46 ship_0_18 + 55 ship_1_18 + 56 ship_2_18 + 47 ship_3_18 + 39 ship_4_18 + 10 ship_5_18
   + 45 ship_6_18 + 37 ship_7_18 + 11 ship_8_18 + 45 ship_9_18 + 45 ship_0_19 + 82 ship_1_19 + 81 ship_2_19
   + 35 ship_3_19 + 79 ship_4_19 + 48 ship_5_19 + 21 ship_6_19 + 22 ship_7_19 + 51 ship_8_19 + 75 ship_9_19
   + 78 ship_0_20 + 51 ship_1_20 + 54 ship_2_20 + 86 ship_3_20 + 10 ship_4_20 + 42 ship_5_20 + 90 ship_6_20
   + 81 ship_7_20 + 38 ship_8_20 + 41 ship_9_20 + 39 ship_0_21 + 10 ship_1_21 + 7 ship_2_21 + 53 ship_3_21
   + 52 ship_4_21 + 58 ship_5_21 + 65 ship_6_21 + 58 ship_7_21 + 49 ship_8_21 + 18 ship_9_21 + 6 ship_0_22
   + 46 ship_1_22 + 44 ship_2_22 + 18 ship_3_22 + 72 ship_4_22 + 58 ship_5_22 + 33 ship_6_22 + 29 ship_7_22
   + 52 ship_8_22 + 47 ship_9_22 + 57 ship_0_23 + 84 ship_1_23 + 85 ship_2_23 + 49 ship_3_23 + 71 ship_4_23
   + 39 ship_5_23 + 37 ship_6_23 + 35 ship_7_23 + 45 ship_8_23 + 76 ship_9_23 + 86 ship_0_24 + 94 ship_1_24
   + 95 ship_2_24 + 84 ship_3_24 + 59 ship_4_24 + 38 ship_5_24 + 76 ship_6_24 + 71 ship_7_24 + 47 ship_8_24
   + 82 ship_9_24 + 64 ship_0_25 + 98 ship_1_25 + 98 ship_2_25 + 54 ship_3_25 + 87 ship_4_25 + 55 ship_5_25
   + 40 ship_6_25 + 41 ship_7_25 + 60 ship_8_25 + 90 ship_9_25 + 55 ship_0_26 + 16 ship_1_26 + 19 ship_2_26
   + 66 ship_3_26 + 33 ship_4_26 + 50 ship_5_26 + 76 ship_6_26 + 67 ship_7_26 + 41 ship_8_26 + 9 ship_9_26
   + 48 ship_0_27 + 43 ship_1_27 + 44 ship_2_27 + 53 ship_3_27 + 26 ship_4_27 + 16 ship_5_27 + 56 ship_6_27
   + 47 ship_7_27 + 7 ship_8_27 + 31 ship_9_27 + 5 ship_0_28 + 45 ship_1_28 + 44 ship_2_28 + 18 ship_3_28
   + 71 ship_4_28 + 57 ship_5_28 + 33 ship_6_28 + 29 ship_7_28 + 51 ship_8_28 + 46 ship_9_28 + 43 ship_0_29
   + 31 ship_1_29 + 33 ship_2_29 + 51 ship_3_29 + 28 ship_4_29 + 27 ship_5_29 + 57 ship_6_29 + 48 ship_7_29
   + 18 ship_8_29 + 20 ship_9_29
Subject To
 demand_0: + ship_0_0 + ship_1_0 + ship_2_0 + ship_3_0 + ship_4_0 + ship_5_0 + ship_6_0 + ship_7_0 + ship_8_0
   + ship_9_0 = 14
 demand_1: + ship_0_1 + ship_1_1 + ship_2_1 + ship_3_1 + ship_4_1 + ship_5_1 + ship_6_1 + ship_7_1 + ship_8_1
   + ship_9_1 = 41
 demand_2: + ship_0_2 + ship_1_2 + ship_2_2 + ship_3_2 + ship_4_2 + ship_5_2 + ship_6_2 + ship_7_2 + ship_8_2
   + ship_9_2 = 30
 demand_3: + ship_0_3 + ship_1_3 + ship_2_3 + ship_3_3 + ship_4_3 + ship_5_3 + ship_6_3 + ship_7_3 + ship_8_3
   + ship_9_3 = 33
 demand_4: + ship_0_4 + ship_1_4 + ship_2_4 + ship_3_4 + ship_4_4 + ship_5_4 + ship_6_4 + ship_7_4 + ship_8_4
   + ship_9_4 = 25
 demand_5: + ship_0_5 + ship_1_5 + ship_2_5 + ship_3_5 + ship_4_5 + ship_5_5 + ship_6_5 + ship_7_5 + ship_8_5
   + ship_9_5 = 41
 demand_6: + ship_0_6 + ship_1_6 + ship_2_6 + ship_3_6 + ship_4_6 + ship_5_6 + ship_6_6 + ship_7_6 + ship_8_6
   + ship_9_6 = 28
 demand_7: + ship_0_7 + ship_1_7 + ship_2_7 + ship_3_7 + ship_4_7 + ship_5_7 + ship_6_7 + ship_7_7 + ship_8_7
   + ship_9_7 = 42
 demand_8: + ship_0_8 + ship_1_8 + ship_2_8 + ship_3_8 + ship_4_8 + ship_5_8 + ship_6_8 + ship_7_8 + ship_8_8
   + ship_9_8 = 19
 demand_9: + ship_0_9 + ship_1_9 + ship_2_9 + ship_3_9 + ship_4_9 + ship_5_9 + ship_6_9 + ship_7_9 + ship_8_9
   + ship_9_9 = 14
 demand_10: + ship_0_10 + ship_1_10 + ship_2_10 + ship_3_10 + ship_4_10 + ship_5_10 + ship_6_10 + ship_7_10
   + ship_8_10 + ship_9_10 = 30
 demand_11: + ship_0_11 + ship_1_11 + ship_2_11 + ship_3_11 + ship_4_11 + ship_5_11 + ship_6_11 + ship_7_11
   + ship_8_11 + ship_9_11 = 41
 demand_12: + ship_0_12 + ship_1_12 + ship_2_12 + ship_3_12 + ship_4_12 + ship_5_12 + ship_6_12 + ship_7_12
   + ship_8_12 + ship_9_12 = 15
 demand_13: + ship_0_13 + ship_1_13 + ship_2_13 + ship_3_13 + ship_4_13 + ship_5_13 + ship_6_13 + ship_7_13
   + ship_8_13 + ship_9_13 = 14
 demand_14: + ship_0_14 + ship_1_14 + ship_2_14 + ship_3_14 + ship_4_14 + ship_5_14 + ship_6_14 + ship_7_14
   + ship_8_14 + ship_9_14 = 46
 demand_15: + ship_0_15 + ship_1_15 + ship_2_15 + ship_3_15 + ship_4_15 + ship_5_15 + ship_6_15 + ship_7_15
   + ship_8_15 + ship_9_15 = 28
 demand_16: + ship_0_16 + ship_1_16 + ship_2_16 + ship_3_16 + ship_4_16 + ship_5_16 + ship_6_16 + ship_7_16
   + ship_8_16 + ship_9_16 = 32
 demand_17: + ship_0_17 + ship_1_17 + ship_2_17 + ship_3_17 + ship_4_17 + ship_5_17 + ship_6_17 + ship_7_17
   + ship_8_17 + ship_9_17 = 20
 demand_18: + ship_0_18 + ship_1_18 + ship_2_18 + ship_3_18 + ship_4_18 + ship_5_18 + ship_6_18 + ship_7_18
   + ship_8_18 + ship_9_18 = 23
 demand_19: + ship_0_19 + ship_1_19 + ship_2_19 + ship_3_19 + ship_4_19 + ship_5_19 + ship_6_19 + ship_7_19
   + ship_8_19 + ship_9_19 = 25
 demand_20: + ship_0_20 + ship_1_20 + ship_2_20 + ship_3_20 + ship_4_20 + ship_5_20 + ship_6_20 + ship_7_20
   + ship_8_20 + ship_9_20 = 41
 demand_21: + ship_0_21 + ship_1_21 + ship_2_21 + ship_3_21 + ship_4_21 + ship_5_21 + ship_6_21 + ship_7_21
   + ship_8_21 + ship_9_21 = 45
 demand_22: + ship_0_22 + ship_1_22 + ship_2_22 + ship_3_22 + ship_4_22 + ship_5_22 + ship_6_22 + ship_7_22
   + ship_8_22 + ship_9_22 = 37
 demand_23: + ship_0_23 + ship_1_23 + ship_2_23 + ship_3_23 + ship_4_23 + ship_5_23 + ship_6_23 + ship_7_23
   + ship_8_23 + ship_9_23 = 36
 demand_24: + ship_0_24 + ship_1_24 + ship_2_24 + ship_3_24 + ship_4_24 + ship_5_24 + ship_6_24 + ship_7_24
   + ship_8_24 + ship_9_24 = 34
 demand_25: + ship_0_25 + ship_1_25 + ship_2_25 + ship_3_25 + ship_4_25 + ship_5_25 + ship_6_25 + ship_7_25
   + ship_8_25 + ship_9_25 = 21
 demand_26: + ship_0_26 + ship_1_26 + ship_2_26 + ship_3_26 + ship_4_26 + ship_5_26 + ship_6_26 + ship_7_26
   + ship_8_26 + ship_9_26 = 10
 demand_27: + ship_0_27 + ship_1_27 + ship_2_27 + ship_3_27 + ship_4_27 + ship_5_27 + ship_6_27 + ship_7_27
   + ship_8_27 + ship_9_27 = 26
 demand_28: + ship_0_28 + ship_1_28 + ship_2_28 + ship_3_28 + ship_4_28 + ship_5_28 + ship_6_28 + ship_7_28
   + ship_8_28 + ship_9_28 = 44
 demand_29: + ship_0_29 + ship_1_29 + ship_2_29 + ship_3_29 + ship_4_29 + ship_5_29 + ship_6_29 + ship_7_29
   + ship_8_29 + ship_9_29 = 18
 capacity_0: + ship_0_0 + ship_0_1 + ship_0_2 + ship_0_3 + ship_0_4 + ship_0_5 + ship_0_6 + ship_0_7 + ship_0_8
   + ship_0_9 + ship_0_10 + ship_0_11 + ship_0_12 + ship_0_13 + ship_0_14 + ship_0_15 + ship_0_16 + ship_0_17
   + ship_0_18 + ship_0_19 + ship_0_20 + ship_0_21 + ship_0_22 + ship_0_23 + ship_0_24 + ship_0_25 + ship_0_26
   + ship_0_27 + ship_0_28 + ship_0_29 - 380 open_0 <= 0
 capacity_1: + ship_1_0 + ship_1_1 + ship_1_2 + ship_1_3 + ship_1_4 + ship_1_5 + ship_1_6 + ship_1_7 + ship_1_8
   + ship_1_9 + ship_1_10 + ship_1_11 + ship_1_12 + ship_1_13 + ship_1_14 + ship_1_15 + ship_1_16 + ship_1_17
   + ship_1_18 + ship_1_19 + ship_1_20 + ship_1_21 + ship_1_22 + ship_1_23 + ship_1_24 + ship_1_25 + ship_1_26
   + ship_1_27 + ship_1_28 + ship_1_29 - 290 open_1 <= 0
 capacity_2: + ship_2_0 + ship_2_1 + ship_2_2 + ship_2_3 + ship_2_4 + ship_2_5 + ship_2_6 + ship_2_7 + ship_2_8
   + ship_2_9 + ship_2_10 + ship_2_11 + ship_2_12 + ship_2_13 + ship_2_14 + ship_2_15 + ship_2_16 + ship_2_17
   + ship_2_18 + ship_2_19 + ship_2_20 + ship_2_21 + ship_2_22 + ship_2_23 + ship_2_24 + ship_2_25 + ship_2_26
   + ship_2_27 + ship_2_28 + ship_2_29 - 190 open_2 <= 0
 capacity_3: + ship_3_0 + ship_3_1 + ship_3_2 + ship_3_3 + ship_3_4 + ship_3_5 + ship_3_6 + ship_3_7 + ship_3_8
   + ship_3_9 + ship_3_10 + ship_3_11 + ship_3_12 + ship_3_13 + ship_3_14 + ship_3_15 + ship_3_16 + ship_3_17
   + ship_3_18 + ship_3_19 + ship_3_20 + ship_3_21 + ship_3_22 + ship_3_23 + ship_3_24 + ship_3_25 + ship_3_26
   + ship_3_27 + ship_3_28 + ship_3_29 - 200 open_3 <= 0
 capacity_4: + ship_4_0 + ship_4_1 + ship_4_2 + ship_4_3 + ship_4_4 + ship_4_5 + ship_4_6 + ship_4_7 + ship_4_8
   + ship_4_9 + ship_4_10 + ship_4_11 + ship_4_12 + ship_4_13 + ship_4_14 + ship_4_15 + ship_4_16 + ship_4_17
   + ship_4_18 + ship_4_19 + ship_4_20 + ship_4_21 + ship_4_22 + ship_4_23 + ship_4_24 + ship_4_25 + ship_4_26
   + ship_4_27 + ship_4_28 + ship_4_29 - 210 open_4 <= 0
 capacity_5: + ship_5_0 + ship_5_1 + ship_5_2 + ship_5_3 + ship_5_4 + ship_5_5 + ship_5_6 + ship_5_7 + ship_5_8
   + ship_5_9 + ship_5_10 + ship_5_11 + ship_5_12 + ship_5_13 + ship_5_14 + ship_5_15 + ship_5_16 + ship_5_17
   + ship_5_18 + ship_5_19 + ship_5_20 + ship_5_21 + ship_5_22 + ship_5_23 + ship_5_24 + ship_5_25 + ship_5_26
   + ship_5_27 + ship_5_28 + ship_5_29 - 190 open_5 <= 0
 capacity_6: + ship_6_0 + ship_6_1 + ship_6_2 + ship_6_3 + ship_6_4 + ship_6_5 + ship_6_6 + ship_6_7 + ship_6_8
   + ship_6_9 + ship_6_10 + ship_6_11 + ship_6_12 + ship_6_13 + ship_6_14 + ship_6_15 + ship_6_16 + ship_6_17
   + ship_6_18 + ship_6_19 + ship_6_20 + ship_6_21 + ship_6_22 + ship_6_23 + ship_6_24 + ship_6_25 + ship_6_26
   + ship_6_27 + ship_6_28 + ship_6_29 - 250 open_6 <= 0
 capacity_7: + ship_7_0 + ship_7_1 + ship_7_2 + ship_7_3 + ship_7_4 + ship_7_5 + ship_7_6 + ship_7_7 + ship_7_8
   + ship_7_9 + ship_7_10 + ship_7_11 + ship_7_12 + ship_7_13 + ship_7_14 + ship_7_15 + ship_7_16 + ship_7_17
   + ship_7_18 + ship_7_19 + ship_7_20 + ship_7_21 + ship_7_22 + ship_7_23 + ship_7_24 + ship_7_25 + ship_7_26
   + ship_7_27 + ship_7_28 + ship_7_29 - 310 open_7 <= 0
 capacity_8: + ship_8_0 + ship_8_1 + ship_8_2 + ship_8_3 + ship_8_4 + ship_8_5 + ship_8_6 + ship_8_7 + ship_8_8
   + ship_8_9 + ship_8_10 + ship_8_11 + ship_8_12 + ship_8_13 + ship_8_14 + ship_8_15 + ship_8_16 + ship_8_17
   + ship_8_18 + ship_8_19 + ship_8_20 + ship_8_21 + ship_8_22 + ship_8_23 + ship_8_24 + ship_8_25 + ship_8_26
   + ship_8_27 + ship_8_28 + ship_8_29 - 350 open_8 <= 0
 capacity_9: + ship_9_0 + ship_9_1 + ship_9_2 + ship_9_3 + ship_9_4 + ship_9_5 + ship_9_6 + ship_9_7 + ship_9_8
   + ship_9_9 + ship_9_10 + ship_9_11 + ship_9_12 + ship_9_13 + ship_9_14 + ship_9_15 + ship_9_16 + ship_9_17
   + ship_9_18 + ship_9_19 + ship_9_20 + ship_9_21 + ship_9_22 + ship_9_23 + ship_9_24 + ship_9_25 + ship_9_26
   + ship_9_27 + ship_9_28 + ship_9_29 - 380 open_9 <= 0
Binary
 open_0 open_1 open_2 open_3 open_4 open_5 open_6 open_7 open_8 open_9
End
