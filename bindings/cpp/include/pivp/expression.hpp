// Part of pivp.hpp, which is the header to include: the graph of a traced model, and its text.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A loop makes a graph as deep as the loop is long, so nothing here recurses.

#ifndef PIVP_EXPRESSION_HPP
#define PIVP_EXPRESSION_HPP

#include "error.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

namespace pivp::detail {

struct Expression;
using Operand = std::shared_ptr<Expression>;

struct Expression {
    enum class Kind : std::uint8_t { number, input, parameter, negation, sum, product, call };

    Expression(Kind how, std::string spelling, Operand first = {}, Operand second = {})
        : kind(how), text(std::move(spelling)), operands{std::move(first), std::move(second)} {}
    Expression(const Expression &) = delete;
    Expression &operator=(const Expression &) = delete;

    /// Rotates what it alone owns into a list, and frees that from the front.
    ~Expression() {
        for (Operand &top : operands) {
            while (is_last(top)) {
                Operand left = std::move(top->operands[0]);
                if (is_last(left)) {
                    top->operands[0] = std::move(left->operands[1]);
                    left->operands[1] = std::move(top);
                    top = std::move(left);
                } else {
                    left.reset();
                    top = std::exchange(top->operands[1], nullptr);
                }
            }
            // The other operand may be the last owner now.
            top.reset();
        }
    }

    Kind kind;
    /// A number, a name or an operator. That of a parameter is its whole definition.
    std::string text;
    std::array<Operand, 2> operands;
    /// The value of a number that was given as one of C++.
    std::optional<long double> value;

  private:
    static bool is_last(const Operand &operand) {
        const bool is_only_owner = operand.use_count() == 1;
        std::atomic_thread_fence(std::memory_order_acquire);
        return is_only_owner;
    }
};

/// Writes equations as system text, whose length is linear in the size of their graph.
class Writer {
  public:
    /// `inputs` are the variables and then the time, and `rates` the right-hand sides.
    static std::string text(const std::vector<Operand> &inputs, const std::vector<Operand> &rates) {
        Writer writer;
        for (const Operand &input : inputs)
            writer.parts_[input.get()] = {input->text, Binding::atom, 0, 1, true};
        for (const Expression *expression : writer.in_order(rates))
            writer.write(*expression);
        std::string text;
        for (const std::string &parameter : writer.parameters_)
            text += parameter + '\n';
        text += writer.definitions_;
        for (std::size_t i = 0; i < rates.size(); i++)
            text += inputs[i]->text + "' = " + writer.take(rates[i], Binding::sum) + '\n';
        return text;
    }

  private:
    using Kind = Expression::Kind;
    enum class Binding : std::uint8_t { sum, product, atom };

    /// An expression gets a name at this depth, which bounds how often its text is copied.
    static constexpr int deepest = 64;

    struct Part {
        std::string text;
        Binding binding = Binding::atom;
        int depth = 0;
        std::size_t uses = 0;
        bool is_listed = false;
    };

    /// All that the roots need but the inputs, each after its operands. Counts the uses.
    std::vector<const Expression *> in_order(const std::vector<Operand> &roots) {
        std::vector<const Expression *> order;
        std::vector<std::pair<const Expression *, bool>> stack;
        for (auto root = roots.rbegin(); root != roots.rend(); ++root)
            stack.emplace_back(root->get(), false);
        while (!stack.empty()) {
            const auto [expression, has_operands_listed] = stack.back();
            stack.pop_back();
            if (has_operands_listed) {
                order.push_back(expression);
                continue;
            }
            Part &part = parts_[expression];
            part.uses++;
            if (std::exchange(part.is_listed, true))
                continue;
            stack.emplace_back(expression, true);
            for (const auto *operand :
                 {expression->operands[1].get(), expression->operands[0].get()})
                if (operand)
                    stack.emplace_back(operand, false);
        }
        return order;
    }

    /// The text of an operand, in brackets unless it binds so tightly.
    std::string take(const Operand &operand, Binding least) {
        Part &part = parts_.at(operand.get());
        std::string text = --part.uses == 0 ? std::move(part.text) : part.text;
        return part.binding < least ? '(' + text + ')' : text;
    }

    std::pair<std::string, Binding> spell(const Expression &expression) {
        const std::string &text = expression.text;
        const auto &[first, second] = expression.operands;
        const auto joined = [&](const auto &operands, Binding left, Binding right) {
            std::string whole = take(operands[0], left) + text;
            return std::pair(whole += take(operands[1], right), left);
        };
        switch (expression.kind) {
        case Kind::number:
            return {text, expression.value && text[0] != '-' ? Binding::atom : Binding::sum};
        case Kind::parameter:
            parameters_.insert(text);
            return {text.substr(0, text.find(' ')), Binding::atom};
        case Kind::negation:
            return {'-' + take(first, Binding::product), Binding::sum};
        case Kind::sum:
            return joined(expression.operands, Binding::sum, Binding::product);
        case Kind::product:
            return joined(expression.operands, Binding::product, Binding::atom);
        case Kind::call: {
            std::string whole = text + '(' + take(first, Binding::sum);
            return {whole + (second ? ", " + take(second, Binding::sum) : "") + ')', Binding::atom};
        }
        case Kind::input:
            break;
        }
        throw Error(Status::invalid_argument,
                    "the model uses `" + text +
                        "` of another trace: keep no variable from one call of it to the next");
    }

    void write(const Expression &expression) {
        Part &part = parts_.at(&expression);
        for (const Operand &operand : expression.operands)
            if (operand)
                part.depth = std::max(part.depth, parts_.at(operand.get()).depth + 1);
        std::tie(part.text, part.binding) = spell(expression);
        const bool is_short = expression.value || expression.kind == Kind::parameter;
        if (!is_short && (part.uses > 1 || part.depth >= deepest)) {
            const std::string name = '_' + std::to_string(++names_);
            definitions_ += name + " = " + part.text + '\n';
            part = {name, Binding::atom, 0, part.uses, true};
        }
    }

    std::unordered_map<const Expression *, Part> parts_;
    std::set<std::string> parameters_;
    std::string definitions_;
    std::size_t names_ = 0;
};

} // namespace pivp::detail

#endif
