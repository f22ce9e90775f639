// Finds the header of a table, and with it the delimiter and the place of each column.
#pragma once

#include "spa/IR/Model.h"
#include "spa/Support/SourceFile.h"

#include <string>
#include <vector>

namespace spa::tables {

struct Header {
  char delimiter = ',';
  std::vector<std::string> names = {}; ///< Of all columns, as written.
  std::size_t action = 0;
  std::vector<std::size_t> source = {}; ///< By variable.
  std::vector<std::size_t> target = {};
  std::size_t value = 0;
  bool factors = false;
};

/// Moves `lines` to the first line that names every column. If there is none, throws what is
/// wrong with the line that comes closest.
Header findHeader(SourceLines &lines, const Model &model);

} // namespace spa::tables
