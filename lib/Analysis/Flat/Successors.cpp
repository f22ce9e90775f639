// The public face of a compiled action.
#include "spa/Analysis/Successors.h"

#include "Expander.h"

namespace spa {

struct Successors::Tables {
  flat::ActionProgram program;
  flat::Expander expander;
};

Successors::Successors(const Module &module, const StateLayout &layout, const Action &action)
    : tables(std::make_unique<Tables>(
          Tables{flat::compileAction(*module.model, layout, action),
                 flat::Expander(*module.model, layout, FlatSelfloops::Keep)})) {}

Successors::Successors(Successors &&) noexcept = default;
Successors &Successors::operator=(Successors &&) noexcept = default;
Successors::~Successors() = default;

const SuccessorList &Successors::from(StateRef states) {
  return tables->expander.expandAll(tables->program, states);
}

} // namespace spa
