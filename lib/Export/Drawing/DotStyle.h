// What the two drawings for Graphviz share.
#pragma once

#include "EditedModel.h"

namespace spa::drawing {

inline constexpr std::string_view dotDefaults =
    R"(  graph [fontname=Helvetica, fontsize=12, nodesep=0.4];
  node [fontname=Helvetica, fontsize=11, shape=box, style=rounded, height=0.3, width=0.3];
  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];
)";

/// Text for an HTML-like label, where Graphviz still expands escapes such as \N.
std::string dotText(const Caption &caption);

/// Attributes to append to those of a node or an edge.
std::string dotHighlight(bool edited);

std::string dotState(std::string_view id, const std::string &name, bool initial);

} // namespace spa::drawing
