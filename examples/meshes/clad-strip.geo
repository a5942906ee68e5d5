// Half the section of a steel strip with a layer of copper on top, in metres.
// gmsh -2 -format msh22 clad-strip.geo
width = 6e-3; steel = 1.5e-3; copper = 0.5e-3;
fine = 0.15e-3; coarse = 0.8e-3;

Point(1) = {0, 0, 0, coarse};
Point(2) = {width, 0, 0, coarse};
Point(3) = {width, steel, 0, coarse};
Point(4) = {0, steel, 0, 1.5 * fine};
Point(5) = {width, steel + copper, 0, coarse};
Point(6) = {0, steel + copper, 0, fine};

Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {3, 5}; Line(6) = {5, 6}; Line(7) = {6, 4};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Curve Loop(2) = {-3, 5, 6, 7}; Plane Surface(2) = {2};

Physical Curve("face") = {6};
Physical Surface("steel") = {1};
Physical Surface("copper") = {2};
