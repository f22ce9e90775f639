// Rate lifting: edits a model so that its flat system has the target's rates.
#pragma once

#include "spa/Lift/LiftReport.h"
#include "spa/Pass/Pass.h"
#include "spa/Solver/Solver.h"

namespace spa {

enum class Strategy { Search, Paper };

struct LiftOptions {
  Strategy strategy = Strategy::Search;
  SolverKind solver = SolverKind::Auto;
};

/// Lifts the module's target into its model, and checks the result in every reachable state. The
/// model changes only if the verdict is `Lifted` or `Approximate`; its transitions never do.
LiftReport lift(PassContext &pass, const LiftOptions &options = {});

/// What the pass `lift` gives for `report`. It takes the module as the lifting left it.
PassResult resultOf(const LiftReport &report, const Module &module);

} // namespace spa
