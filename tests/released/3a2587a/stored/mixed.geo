#!geo

mesh
4
header
 dimension 2
 coordinate_system rz
 nodes 5
 triangles 1
 quadrangles 1
 edges 6
end header

1 0
2 0
2 1
1 1.25
3 0.5

t 1 4 2

q 0 1 2 3

e 0 1
e 1 2
e 2 3
e 3 0
e 1 4
e 4 2

domain
inner
2 1 1
3
