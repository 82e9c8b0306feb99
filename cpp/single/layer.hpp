// One layer of a dynamic program over partial schedules, cut down to a width if need be.
#pragma once

#include <bit>
#include <optional>
#include <utility>

#include "core/stop.hpp"
#include "single/problem.hpp"

namespace foldsched::single {

// How a partial schedule came about: the one before it, and what was added.
struct Step {
  int parent, job;
};

// A partial schedule. Labels with equal keys have the same choices ahead of them.
template <class N, class Key>
struct Label {
  Timeline<N> free;
  Key key;
  N gain{}, bound{};
  Step step{};
};

template <class N>
struct Labelled {
  // The best order found, if it reaches the floor.
  std::optional<Order> order;
  // The largest bound among the partial schedules that did not fit in a layer. Nothing that
  // reaches the floor beats both this and `order`.
  std::optional<N> unexplored;
};

// The labels of one layer that no other with the same key beats.
template <class N, class Key>
class Layer {
 public:
  using Label = single::Label<N, Key>;

  explicit Layer(int width) : width_(width) { index(); }

  // The largest bound that found no room.
  const std::optional<N>& cut() const { return cut_; }

  void insert(const Label& label, Effort& effort) {
    int* link = &heads_[label.key.hash() & (heads_.size() - 1)];
    int replaced = -1;
    while (*link >= 0) {
      const int at = *link;
      Label& other = labels_[at];
      effort.spend(20);
      if (other.key == label.key) {
        if (other.gain >= label.gain && other.free.covers(label.free)) return;
        if (label.gain >= other.gain && label.free.covers(other.free)) {
          if (replaced >= 0) {
            other.step.job = kBeaten, *link = next_[at];
            continue;
          }
          other = label, replaced = at;
        }
      }
      link = &next_[at];
    }
    if (replaced >= 0) return;
    *link = std::ssize(labels_);
    labels_.push_back(label), next_.push_back(-1);
    if (labels_.size() > width_ + width_ / 2) shrink();
    if (labels_.size() > heads_.size() / 2 || next_.size() != labels_.size()) index();
  }

  std::vector<Label> finish() {
    shrink();
    return std::move(labels_);
  }

 private:
  static constexpr int kBeaten = -1;

  void shrink() {
    std::erase_if(labels_, [](const Label& label) { return label.step.job == kBeaten; });
    if (labels_.size() <= width_) return;
    std::ranges::nth_element(labels_, labels_.begin() + width_, std::greater(), &Label::bound);
    if (!cut_ || labels_[width_].bound > *cut_) cut_ = labels_[width_].bound;
    labels_.resize(width_);
  }

  void index() {
    heads_.assign(std::bit_ceil(4 * labels_.size() + 16), -1);
    next_.resize(labels_.size());
    for (int at = 0; at < std::ssize(labels_); ++at) {
      if (labels_[at].step.job == kBeaten) continue;
      next_[at] = std::exchange(heads_[labels_[at].key.hash() & (heads_.size() - 1)], at);
    }
  }

  const size_t width_;
  std::vector<Label> labels_;
  std::vector<int> heads_, next_;  // A hash table of chains, by key.
  std::optional<N> cut_;
};

}  // namespace foldsched::single
