// Compiles expressions to tables and postfix code. Their meaning stays with IR/Expr.h.
#include "Evaluator.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace spa::flat {
namespace {

constexpr std::size_t usesBeforeCompiling = 32;
constexpr std::size_t largestTable = std::size_t{1} << 12;
constexpr std::size_t allTables = std::size_t{1} << 20;

void collectReads(const Expr &expr, std::vector<std::pair<VariableId, bool>> &reads) {
  if (expr.kind == ExprKind::Variable)
    reads.emplace_back(expr.variable, expr.primed);
  for (const Expr &operand : expr.operands)
    collectReads(operand, reads);
}

} // namespace

bool readsRate(const Expr &expr) {
  return expr.kind == ExprKind::Rate ||
         std::any_of(expr.operands.begin(), expr.operands.end(), readsRate);
}

Evaluator::Program &Evaluator::programOf(const Expr &expr) {
  Program &program = programs[&expr];
  if (program.expr == nullptr) {
    program = {&expr, readersOf(expr)};
    sourceValues.resize(model.variables.size());
    targetValues.resize(model.variables.size());
  }
  return program;
}

std::vector<Evaluator::Reader> Evaluator::readersOf(const Expr &expr) const {
  std::vector<std::pair<VariableId, bool>> reads;
  collectReads(expr, reads);
  std::sort(reads.begin(), reads.end());
  reads.erase(std::unique(reads.begin(), reads.end()), reads.end());
  std::vector<Reader> readers;
  for (const auto &[id, primed] : reads) {
    const Variable &variable = model[id];
    const Process &process = model[variable.process];
    readers.push_back({id, primed, layout.field(variable.process),
                       process.values.data() + variable.slot, process.variables.size()});
  }
  return readers;
}

Evaluator::Bounds Evaluator::boundsOf(const Reader &reader) {
  const auto [found, isNew] = bounds.try_emplace(reader.variable.index());
  if (isNew) {
    std::int32_t least = reader.column[0];
    std::int32_t greatest = least;
    const std::size_t states = model[model[reader.variable].process].ordinaryStates;
    for (std::size_t state = 1; state < states; ++state) {
      least = std::min(least, reader.column[state * reader.stride]);
      greatest = std::max(greatest, reader.column[state * reader.stride]);
    }
    found->second = {least, static_cast<std::size_t>(std::int64_t{greatest} - least + 1)};
  }
  return found->second;
}

bool Evaluator::tabulate(Instruction &instruction) {
  std::size_t size = 1;
  for (Reader &reader : instruction.readers) {
    const Bounds range = boundsOf(reader);
    reader.weight = size;
    instruction.origin += static_cast<std::size_t>(range.least) * size;
    size *= range.count;
    if (size > largestTable || tableEntries + size > allTables)
      return false;
  }
  tableEntries += size;
  instruction.table.assign(size, std::numeric_limits<double>::quiet_NaN());
  return true;
}

void Evaluator::compile(const Expr &expr, std::vector<Instruction> &code) {
  using Kind = Instruction::Kind;
  if (expr.kind == ExprKind::Rate)
    return code.push_back({Kind::Rate, &expr});
  if (expr.kind == ExprKind::Variable)
    return code.push_back({Kind::Load, &expr, readersOf(expr)});
  if (Instruction table{Kind::Table, &expr, readersOf(expr)}; !readsRate(expr) && tabulate(table))
    return code.push_back(std::move(table));
  for (const Expr &operand : expr.operands)
    compile(operand, code);
  code.push_back({Kind::Apply, &expr});
}

double Evaluator::interpret(const Expr &expr, const std::vector<Reader> &readers,
                            const Word *source, const Word *target, double rate) {
  for (const Reader &reader : readers)
    (reader.primed ? targetValues : sourceValues)[reader.variable.index()] =
        reader.read(source, target);
  return evaluate(expr, {sourceValues, targetValues, rate});
}

double Evaluator::execute(std::vector<Instruction> &code, const Word *source, const Word *target,
                          double rate) {
  double *top = stack.data();
  for (Instruction &instruction : code) {
    switch (instruction.kind) {
    case Instruction::Kind::Load:
      *top = instruction.readers.front().read(source, target);
      break;
    case Instruction::Kind::Rate:
      *top = rate;
      break;
    case Instruction::Kind::Table: {
      std::size_t index = 0;
      for (const Reader &reader : instruction.readers)
        index += static_cast<std::size_t>(reader.read(source, target)) * reader.weight;
      double &known = instruction.table[index - instruction.origin];
      if (std::isnan(known))
        known = interpret(*instruction.node, instruction.readers, source, target, rate);
      *top = known;
      break;
    }
    case Instruction::Kind::Apply:
      top -= instruction.node->operands.size();
      *top = applyOperator(*instruction.node, {top, instruction.node->operands.size()});
      break;
    }
    ++top;
  }
  return stack.front();
}

double Evaluator::run(Program &program, const Word *source, const Word *target, double rate) {
  if (!program.code.empty()) {
    try {
      return execute(program.code, source, target, rate);
    } catch (const EvaluationError &) {
      // The code is eager, so it can fail in an operand that the interpreter would pass over.
      program.code.clear();
    }
  } else if (++program.uses == usesBeforeCompiling) {
    compile(*program.expr, program.code);
    stack.resize(std::max(stack.size(), program.code.size()));
  }
  return interpret(*program.expr, program.readers, source, target, rate);
}

} // namespace spa::flat
