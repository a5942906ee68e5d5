#!geo

mesh
4
header
 dimension 2
 nodes 15
 triangles 19
 edges 33
end header

0.75 0.25
1 0.5
0.75 0.5
0.5 0.5
1 0
1 1
0.75 0.75
0.5 0
0.25 0.25
0 0
0 0.5
0.25 0.75
0 1
0.5 1
0.75 1

t 0 1 2
t 3 0 2
t 4 1 0
t 1 5 6
t 6 3 2
t 1 6 2
t 7 3 8
t 9 7 8
t 7 4 0
t 3 7 0
t 10 3 11
t 12 10 11
t 10 9 8
t 3 10 8
t 13 3 6
t 6 5 14
t 13 6 14
t 13 12 11
t 3 13 11

e 0 1
e 1 2
e 2 0
e 3 0
e 2 3
e 4 1
e 0 4
e 1 5
e 5 6
e 6 1
e 6 3
e 2 6
e 7 3
e 3 8
e 8 7
e 9 7
e 8 9
e 7 4
e 0 7
e 10 3
e 3 11
e 11 10
e 12 10
e 11 12
e 10 9
e 8 10
e 13 3
e 6 13
e 5 14
e 14 6
e 14 13
e 13 12
e 11 13

domain
1
2 1 2
22
24

domain
2
2 1 2
5
7

domain
3
2 1 2
15
17

domain
4
2 1 3
28
30
31

domain
boundary
2 1 9
5
7
15
17
22
24
28
30
31
