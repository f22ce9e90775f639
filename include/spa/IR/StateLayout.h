// Flat states, packed into machine words.
#pragma once

#include "spa/IR/Model.h"

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace spa {

using Word = std::uint64_t;
/// A flat state: `StateLayout::words()` words, with unused bits zero.
using StateRef = std::span<const Word>;

/// Gives each process a field within one word. Comparing states word by word orders them by their
/// processes' states from left to right. The layout depends only on the processes' state counts.
class StateLayout {
public:
  struct Field {
    std::uint32_t word = 0;
    std::uint32_t shift = 0;
    Word mask = 0; ///< Before shifting.

    /// The local state in `own`, which is the field's word of a state.
    std::uint32_t extract(Word own) const {
      return static_cast<std::uint32_t>((own >> shift) & mask);
    }
  };

  explicit StateLayout(const Model &model);

  std::size_t words() const { return wordCount; }
  const Field &field(ProcessId process) const { return fields[process.index()]; }

  LocalState get(StateRef state, ProcessId process) const {
    const Field &at = field(process);
    return LocalState(at.extract(state[at.word]));
  }
  void set(std::span<Word> state, ProcessId process, LocalState value) const {
    const Field &at = field(process);
    state[at.word] = (state[at.word] & ~(at.mask << at.shift)) | (Word{value.index()} << at.shift);
  }

  /// Packs a state for each process, and appends the words to `states`.
  void append(std::span<const LocalState> locals, std::vector<Word> &states) const;

private:
  std::vector<Field> fields;
  std::size_t wordCount = 1;
};

/// One after the other.
std::vector<Word> packedInitialStates(const Model &model, const StateLayout &layout);

/// The value of each variable in a state that has no trap, by `VariableId`.
std::vector<std::int32_t> valuesOf(const Model &model, const StateLayout &layout, StateRef state);

/// "(P=P0, Q=Q1)" or "(sc=1, ph=2, sm=0)".
std::string stateName(const Model &model, const StateLayout &layout, StateRef state);

} // namespace spa
