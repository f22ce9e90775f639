// Evaluates expressions in packed states, quickly.
#pragma once

#include "spa/IR/StateLayout.h"

#include <unordered_map>
#include <vector>

namespace spa::flat {

/// An expression is interpreted until it has been used often. Then each part of it that reads few
/// values becomes a table, filled on demand, and the rest becomes postfix code. For one thread.
class Evaluator {
public:
  /// Where to find one variable's value.
  struct Reader {
    VariableId variable;
    bool primed;
    StateLayout::Field field;
    const std::int32_t *column;
    std::size_t stride;
    std::size_t weight = 0; ///< Of the value, in the index of a table.

    std::int32_t read(const Word *source, const Word *target) const {
      return column[(((primed ? target : source)[field.word] >> field.shift) & field.mask) *
                    stride];
    }
  };

  struct Instruction {
    enum class Kind { Load, Table, Rate, Apply };
    Kind kind;
    const Expr *node;
    std::vector<Reader> readers = {};
    std::size_t origin = 0;         ///< The index that the least values would have.
    std::vector<double> table = {}; ///< NaN where not yet known.
  };

  struct Program {
    const Expr *expr = nullptr;
    std::vector<Reader> readers = {};
    std::size_t uses = 0;
    std::vector<Instruction> code = {}; ///< Empty while it is interpreted.
  };

  Evaluator(const Model &model, const StateLayout &layout) : model(model), layout(layout) {}

  /// The reference holds as long as this does, and `expr` must too.
  Program &programOf(const Expr &expr);
  /// As `evaluate`. The states must have no traps.
  double run(Program &program, const Word *source, const Word *target, double rate);

private:
  struct Bounds {
    std::int32_t least;
    std::size_t count;
  };

  std::vector<Reader> readersOf(const Expr &expr) const;
  Bounds boundsOf(const Reader &reader);
  bool tabulate(Instruction &instruction);
  void compile(const Expr &expr, std::vector<Instruction> &code);
  double interpret(const Expr &expr, const std::vector<Reader> &readers, const Word *source,
                   const Word *target, double rate);
  double execute(std::vector<Instruction> &code, const Word *source, const Word *target,
                 double rate);

  const Model &model;
  const StateLayout &layout;
  std::unordered_map<const Expr *, Program> programs;
  std::unordered_map<std::uint32_t, Bounds> bounds;
  std::vector<std::int32_t> sourceValues;
  std::vector<std::int32_t> targetValues;
  std::vector<double> stack;
  std::size_t tableEntries = 0;
};

bool readsRate(const Expr &expr);

} // namespace spa::flat
