#!geo

mesh
4
header
 dimension 3
 nodes 8
 tetrahedra 6
 triangles 18
 edges 19
end header

0 0 0
1 0 0
1 1 0
1 1 1
1 0 1
0 1 0
0 1 1
0 0 1

T 0 2 3 1
T 0 3 4 1
T 0 3 2 5
T 0 6 3 5
T 0 4 3 7
T 0 3 6 7

t 0 3 2
t 0 1 3
t 0 2 1
t 2 3 1
t 0 4 3
t 0 1 4
t 3 4 1
t 0 5 2
t 0 3 5
t 3 2 5
t 0 3 6
t 0 6 5
t 6 3 5
t 0 7 3
t 0 4 7
t 4 3 7
t 0 7 6
t 3 6 7

e 0 2
e 2 3
e 3 0
e 0 1
e 2 1
e 3 1
e 3 4
e 4 0
e 4 1
e 0 5
e 3 5
e 2 5
e 0 6
e 6 3
e 6 5
e 0 7
e 4 7
e 3 7
e 6 7

domain
1
2 2 2
2
7

domain
2
2 2 10
3
6
5
9
12
11
15
14
17
16

domain
boundary
2 2 12
3
2
6
5
9
7
12
11
15
14
17
16
