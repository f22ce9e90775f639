// The ids by which the parts of a model refer to one another.
#pragma once

#include "spa/Support/Id.h"

namespace spa {

using ActionId = Id<struct ActionTag>;
using LocalState = Id<struct LocalStateTag>;
using NodeId = Id<struct NodeTag>;
using OriginId = Id<struct OriginTag>;
using ProcessId = Id<struct ProcessTag>;
using ResidualId = Id<struct ResidualTag>;
using VariableId = Id<struct VariableTag>;

} // namespace spa
