"""What a statement means, and so the obligations of one method."""

from __future__ import annotations

import ast
from collections.abc import Mapping

import z3
from z3 import And, If, IntVal, Not

from proof.trusted import bits, paper, theorem
from proof.trusted.expressions import Expressions, Frame, fits, not_understood, truth
from proof.trusted.guide import Unbound
from proof.trusted.program import Program
from proof.trusted.source import Method, stored_in
from proof.trusted.state import Clauses, Column, Contract, Guide, Refused, State, Term, Update, View, merge, require


class Verification(Expressions):
    """Of one method against its contract. Only that method's own class may be written to."""

    def __init__(
        self, program: Program, guide: Guide, name: str, contract: Contract, proved: Mapping[str, Contract]
    ) -> None:
        super().__init__(program)
        self.guide, self.contract, self.proved = guide, contract, proved
        self.owner, short = name.split(".")
        self.method = program.source.resolve(self.owner, short)
        self.axioms = bits.axioms() if self.owner == theorem.LADDERS else []
        self.facts = list(self.axioms)
        self.breaks: list[State] = []
        self.read: set[str] = set()  # methods
        self.reached: dict[str, list[Term]] = {}  # what is known at each end of a path, which must be possible
        self.unmade = {key for key in program.headers.links if key.startswith(self.owner + ".") and short == "__init__"}
        try:
            self._verify()
        except (Refused, AttributeError) as cause:  # the second, if the theorem names what the source has no more
            raise Refused(f"{self.where()}: {cause}") from None

    def _verify(self) -> None:
        state = State({}, {}, z3.BoolVal(True))
        self.stack, self.line = [Frame(self.owner, self.method, state, [])], self.method.node.lineno
        heap = {key: Column.filled(0) if is_column else IntVal(0) for key, is_column in self.program.fields().items()}
        heap |= {**self.guide.ghosts, **theorem.GHOSTS}
        state.heap = {key: self.fresh(key, like) for key, like in heap.items()}
        for name in self.method.parameters():
            width = self.program.width(f"{self.method.name}.{name}")
            require(width == 64 or name == "collecting", f"{name} is narrower than its callers' numbers")
            state.local[name] = self.fresh(name, IntVal(0))
            self.facts.append(fits(state.local[name], width))
        self.call_view = call = View(state.copy(), self.owner)
        start = state.copy()
        self.assume(state, self.contract.requires(call, call))
        is_new = self.method.node.name == "__init__"
        self.assume(state, {} if is_new else self._hidden(self.owner, state))
        self.accepted = self.contract.accepts(call, call)
        for end, line in self._body(self.owner, self.method, state):
            self.line = line
            self.require_unchanged(start, end, self.contract.modifies)
            end.local = start.local | {"result": end.local["result"]}
            self.prove(end, "it must refuse all but ", self.accepted)
            self.prove(end, "on return, ", self.contract.ensures(View(end, self.owner), call))
            self.prove(end, "on return, ", self._hidden(self.owner, end) if is_new or self.contract.modifies else {})
            self.reached[self.where()] = [*self.facts, end.guard]
        require(not self.unmade, f"{', '.join(self.unmade)} is never made")

    def _hidden(self, owner: str, state: State) -> Clauses:
        """It sees only its own class's fields, which only methods that must keep it can write."""
        if owner != self.owner or owner not in self.guide.hidden:
            return {}
        own = {key: value for key, value in state.heap.items() if key.startswith(owner + ".")}
        return self.guide.hidden[owner](View(State(own, {}, state.guard), owner))

    def _body(self, owner: str, method: Method, state: State) -> list[tuple[State, int]]:
        require(all(frame.method is not method for frame in self.stack[1:]), f"{method.name} may never end")
        self.read.add(method.name)
        signature = self.program.headers.signatures.get(method.name)
        used = {each.id for line in method.node.body for each in ast.walk(line) if isinstance(each, ast.Name)}
        require(not (signature and signature.truths & used), f"{method.name} uses a bint, which C may turn into 0 or 1")
        frame, line, breaks = Frame(owner, method, state.copy(), []), self.line, self.breaks
        self.stack.append(frame)
        if end := self._block(method.node.body, state):
            end.local["result"] = self.fresh("none", IntVal(0))
            frame.returns.append((end, method.node.end_lineno or line))
        require(frame.returns, f"{method.name} never returns")
        for end, self.line in frame.returns:
            if lemmas := self.guide.lemmas.get(method.name):
                self._establish(end, lemmas(View(end, owner), View(frame.entry, owner)))
            if update := self.guide.updates.get(method.name):
                try:
                    self._haunt(end, update, frame.entry)
                except Unbound as local:
                    if local.name not in stored_in(method.node):
                        raise
        self.stack.pop()
        self.line, self.breaks = line, breaks
        return frame.returns

    def _establish(self, state: State, lemmas: Clauses) -> None:
        for name, lemma in lemmas.items():
            self.prove(state, "lemma: ", {name: lemma})
            self.assume(state, {name: lemma})

    def _haunt(self, state: State, update: Update, before: State) -> None:
        owner = self.stack[-1].owner
        for name, value in update(View(state, owner), View(before, owner)).items():
            key = f"{owner}.ghost.{name}"
            require(owner == self.owner and key in state.heap, f"{self.owner} may not write {key!r}")
            require(_sort(value) == _sort(state.heap[key]), f"{key} is given a value of another sort")
            state.heap[key] = value

    def _havoc(self, state: State, modifies: tuple[str, ...]) -> None:
        state.heap = {key: self.fresh(key, old) if key.startswith(modifies) else old for key, old in state.heap.items()}

    def _block(self, nodes: list[ast.stmt], start: State) -> State | None:
        """None if control cannot reach its end."""
        state: State | None = start
        for node in nodes:
            self.line = node.lineno
            if state is None:
                raise Refused("this line cannot be reached")
            state = self._statement(node, state)
        return state

    def _statement(self, node: ast.stmt, state: State) -> State | None:
        match node:
            case ast.Pass():
                pass
            case ast.Expr(ast.Call(ast.Attribute(ast.Name("machine"), "prefetch"), [place], [])):
                self.place(place, state)
            case ast.Expr(ast.Call(ast.Attribute(target, name), arguments, [])):
                owner, method = self.callee(target, name)
                if method.only_raises():
                    self._raise(method, arguments, state)
                    return None
                self.call(owner, method, arguments, state)
            case ast.Assign([ast.Attribute(ast.Name("self"), name)], ast.Call() as call) if self._is_object(name):
                self._make(f"{self.stack[-1].owner}.{name}", call, state)
            case ast.Assign([ast.Name() as target], value):  # the one place where a call may change the heap
                self._store(target, self.value(value, state), state)
            case ast.Assign(targets, value):
                result = self.number(value, state)
                for target in targets:
                    self._store(target, result, state)
            case ast.AugAssign(target, kind, value):
                self._store(target, self.number(ast.BinOp(target, kind, value), state), state)
            case ast.If(condition, then, otherwise):
                test = truth(self.pure(condition, state))
                ends = self._block(then, state.copy(test)), self._block(otherwise, state.copy(Not(test)))
                return merge(list(filter(None, ends))) if any(ends) else None
            case ast.While(_, _, []):
                return self._loop(node, state)
            case ast.Return(ast.expr() as value):
                self._return(value, state)
                return None
            case ast.Break():
                self.breaks.append(state)
                return None
            case _:
                raise not_understood(node)
        return state

    def _store(self, target: ast.expr, value: Term, state: State) -> None:
        require(z3.is_int(value), f"a truth is stored in `{ast.unparse(target)}`")
        if isinstance(target, ast.Name):
            width = self.program.width(f"{self.stack[-1].method.name}.{target.id}")
            state.local[target.id] = self.fresh(target.id, value)
            self.facts.append(state.local[target.id] == value)
        else:
            key, index = self.place(target, state)
            require(key.startswith(self.owner + "."), f"{self.owner} may not write {key}")
            width = self.program.numbers[key]
            state.heap[key] = value if index is None else state.heap[key].put(index, value)
        self._narrow(target, value, width, state)

    def _narrow(self, node: ast.expr, value: Term, width: int, state: State) -> None:
        if width < 64:
            self.check(state, node, f"fits {width} bits", fits(value, width))

    def _return(self, node: ast.expr, state: State) -> None:
        frame, result = self.stack[-1], self.value(node, state)
        signature = self.program.headers.signatures.get(frame.method.name)
        if not (signature and signature.returns_number and z3.is_int(result)):
            raise Refused(f"`{ast.unparse(node)}` cannot be returned")
        self._narrow(node, result, self.program.width(frame.method.name + ".result"), state)
        if signature.minus_one_raises:
            self.check(state, node, "is not the error code", result != -1)
        state.local["result"] = result
        frame.returns.append((state, self.line))

    def _raise(self, method: Method, arguments: list[ast.expr], state: State) -> None:
        scope = self.stack[-1].method.scope
        require(all(type(scope.get(ast.unparse(each))) is str for each in arguments), "a refusal takes only texts")
        self._require_able_to_raise(method)
        self.read.add(method.name)
        self.prove(state, "", {"it refuses only what it must": Not(And(*self.accepted.values()))})

    def _require_able_to_raise(self, *callees: Method) -> None:
        for method in (*callees, *(frame.method for frame in self.stack)):
            require(self._can_raise(method), f"{method.name} would swallow an exception")

    def _can_raise(self, method: Method) -> bool:
        signature = self.program.headers.signatures.get(method.name)
        return not signature or signature.can_raise

    def _loop(self, node: ast.While, state: State) -> State:
        frame = self.stack[-1]
        require(frame.method.name in self.guide.loops, "this loop has no invariant")
        loop, entry = self.guide.loops[frame.method.name], View(frame.entry, frame.owner)

        def view(of: State) -> View:
            return View(of, frame.owner)

        self.prove(state, "before the loop, ", loop.invariant(view(state), entry))
        self._havoc(state, loop.modifies)
        if loop.forgets:
            plain = [fact for fact in self.facts if not any(map(z3.is_quantifier, [fact, *fact.children()]))]
            self.facts = self.axioms + plain
        for name in stored_in(node):
            if name in state.local:
                state.local[name] = self.fresh(name, IntVal(0))
        self.assume(state, loop.invariant(view(state), entry))
        self._establish(state, loop.lemmas(view(state), entry))
        if loop.unfolds:
            self.assume(state, {"the paper": paper.definition_at(loop.unfolds(view(state)))})
        head, test = state.copy(), truth(self.pure(node.test, state))
        outer, self.breaks = self.breaks, []
        if end := self._block(node.body, state.copy(test)):
            self.line = node.lineno
            self._haunt(end, loop.update, head)
            self.require_unchanged(head, end, loop.modifies)
            before, after = loop.decreases(view(head)), loop.decreases(view(end))
            self.prove(end, "after a turn, ", loop.invariant(view(end), entry))
            self.prove(end, "", {"the loop ends": And(after >= 0, after < before)})
            self.reached[self.where()] = [*self.facts, end.guard]
        breaks, self.breaks = self.breaks, outer
        return merge([state.copy(Not(test)), *breaks])

    def _is_object(self, field: str) -> bool:
        key = f"{self.stack[-1].owner}.{field}"
        return key in self.program.tables or key in self.program.headers.links

    def _make(self, key: str, node: ast.Call, state: State) -> None:
        """`allocate` and `zeros` give zeroed memory that begins with the old contents, or raise MemoryError."""
        require(key.startswith(self.owner + "."), f"{self.owner} may not write {key}")
        self._require_able_to_raise()
        record = self.program.tables.get(key, "")
        match node:
            case ast.Call(ast.Name(kind), [], []) if key in self.unmade and kind == self.program.headers.links[key]:
                is_sure = any(getattr(line, "value", None) is node for line in self.method.node.body)
                require(is_sure, f"{key} must be made on every path, in `__init__` itself")
                self.unmade.remove(key)
                self.call(kind, self.program.source.resolve(kind, "__init__"), [], state)
                return
            case ast.Call(ast.Name("allocate"), [ast.Name(kind), count, *old], []) if kind == record:
                require(list(map(ast.unparse, old)) in ([], ["self." + key.split(".")[1]]), "another table is copied")
                size, kept = self.number(count, state), state.heap[key + "#"] if old else None
            case ast.Call(ast.Attribute(ast.Call(ast.Name("zeros"), [count], []), "cast"), [ast.Constant("i")], []):
                require(record is None, f"{key} holds records")
                size, kept = self.number(count, state), None
                self.check(state, count, "is whole words", size % 4 == 0)
                size /= 4
            case _:
                raise not_understood(node)
        self.check(state, node, "does not shrink", And(size > 0, kept is None or size >= kept))
        allowed = theorem.allowance(key, View(state, self.owner), self.call_view)
        self.check(state, node, "is within its allowance", size <= allowed)
        self.assume(state, {"no machine has more": size < 2**56})
        for field in [field for field in self.program.numbers if field.startswith(key + ".")]:
            state.heap[field] = Column.filled(0) if kept is None else _extended(state.heap[field], kept)
        state.heap[key + "#"] = size

    def call(self, owner: str, method: Method, arguments: list[ast.expr], state: State) -> Term:
        require(len(arguments) == len(method.parameters()), f"the arguments of {method.name}")
        inner = State(dict(state.heap), {}, state.guard)
        for name, node in zip(method.parameters(), arguments, strict=True):
            inner.local[name] = self.number(node, state)
            self._narrow(node, inner.local[name], self.program.width(f"{method.name}.{name}"), state)
        inner.guard = state.guard
        if method.name in self.guide.contracts:
            self._use_contract(owner, method, inner)
        else:
            inner = merge([end for end, _ in self._body(owner, method, inner)])
        state.heap, state.guard = inner.heap, inner.guard
        return inner.local["result"]

    def _use_contract(self, owner: str, method: Method, state: State) -> None:
        require(method.name in self.proved, f"the proof of {method.name} would rest on itself")
        require(not self.unmade, f"{method.name} is called before the engine is made")
        require(method.name.startswith(owner + "."), f"{method.name} was proved for another class")
        contract, call = self.proved[method.name], View(state.copy(), owner)
        if self._can_raise(method):
            self._require_able_to_raise()
        self.prove(state, f"to call {method.name}, ", contract.requires(call, call))
        self.prove(state, f"to call {method.name}, ", self._hidden(owner, state))
        self._havoc(state, contract.modifies)
        state.local["result"] = self.fresh("result", IntVal(0))
        self.assume(state, contract.ensures(View(state, owner), call))
        self.assume(state, self._hidden(owner, state) if contract.modifies else {})


def _sort(value: Term) -> str:
    return "column" if isinstance(value, Column) else str(value.sort()) if z3.is_expr(value) else "no term"


def _extended(column: Column, kept: Term) -> Column:
    return Column(lambda at: If(at < kept, column[at], 0))
