// A quarter of a 2 m square footing on a 6 m x 6 m x 5 m block, in bricks graded to the footing's edge.
half = 1; width = 6; depth = 5;

x[] = {0, half, width};
For j In {0:2}
  For i In {0:2}
    Point(1 + i + 3 * j) = {x[i], x[j], 0};
  EndFor
EndFor
For k In {0:2}
  // Every line runs away from the footing's edge, so that one progression grades them all.
  Line(10 + k) = {2 + 3 * k, 1 + 3 * k};
  Line(20 + k) = {2 + 3 * k, 3 + 3 * k};
  Line(30 + k) = {4 + k, 1 + k};
  Line(40 + k) = {4 + k, 7 + k};
EndFor
Transfinite Curve{10:12, 30:32} = 6 Using Progression 1.7;
Transfinite Curve{20:22, 40:42} = 11 Using Progression 1.5;
Curve Loop(1) = {-10, -31, 11, 30};
Curve Loop(2) = {20, -32, -21, 31};
Curve Loop(3) = {-11, 41, 12, -40};
Curve Loop(4) = {21, 42, -22, -41};
For k In {1:4}
  Plane Surface(k) = {k};
EndFor
Transfinite Surface{1:4};
Recombine Surface{1:4};

For k In {0:10}
  count[k] = 1;
  share[k] = (1.45^(k + 1) - 1) / (1.45^11 - 1);
EndFor
Extrude {0, 0, -depth} { Surface{1:4}; Layers{count[], share[]}; Recombine; }

e = 1e-6;
Physical Volume("clay") = Volume{:};
Physical Surface("footing") = {1};
Physical Surface("base") = Surface In BoundingBox{-e, -e, -depth - e, width + e, width + e, -depth + e};
Physical Surface("x_faces") = {Surface In BoundingBox{-e, -e, -depth - e, e, width + e, e},
                               Surface In BoundingBox{width - e, -e, -depth - e, width + e, width + e, e}};
Physical Surface("y_faces") = {Surface In BoundingBox{-e, -e, -depth - e, width + e, e, e},
                               Surface In BoundingBox{-e, width - e, -depth - e, width + e, width + e, e}};
