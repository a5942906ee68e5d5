// How one simplex is bisected (Kossaczky, J. Comput. Appl. Math. 55, 1994), with ALBERTA's local numbers. The edge from
// vertex 0 to vertex 1 is cut at its midpoint m, and child c keeps vertex c. core/kernels/mesh/rules.ts has the rule
// as a table.
#pragma once

namespace residua::mesh {

constexpr int kMidpoint = 4;

// By type, child and local number.
struct Rule {
  int vertex[3][2][4];  // the parent's local vertex, or kMidpoint
  int facet[3][2][4];   // the child's facet that lies in each facet of the parent, or -1
  int shared[2];        // the facet between the children
};

constexpr Rule make_rule(int dimension) {
  constexpr int m = kMidpoint;
  // Tetrahedra of type 0, edges, triangles, and the other tetrahedra.
  constexpr int kChildren[4][2][4] = {
      {{0, 2, 3, m}, {1, 3, 2, m}}, {{0, m}, {m, 1}}, {{2, 0, m}, {1, 2, m}}, {{0, 2, 3, m}, {1, 2, 3, m}}};
  Rule rule{};
  for (int type = 0; type < 3; ++type) {
    for (int child = 0; child < 2; ++child) {
      for (int& facet : rule.facet[type][child]) facet = -1;
      for (int i = 0; i <= dimension; ++i) {
        const int corner = kChildren[dimension == 3 && type == 0 ? 0 : dimension][child][i];
        rule.vertex[type][child][i] = corner;
        // Opposite the child's end of the edge lies its sibling, and opposite the midpoint a whole facet of the parent.
        if (corner == child) {
          rule.shared[child] = i;
        } else {
          rule.facet[type][child][corner == m ? 1 - child : corner] = i;
        }
      }
    }
  }
  return rule;
}

inline constexpr Rule kRules[] = {make_rule(1), make_rule(1), make_rule(2), make_rule(3)};

constexpr int child_type(int dimension, int type) { return dimension == 3 && type < 2 ? type + 1 : 0; }

}  // namespace residua::mesh
