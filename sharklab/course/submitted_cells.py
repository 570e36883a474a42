"""A student's notebook, with the assignment's own cells put back as they were handed out. It marks nothing."""

from __future__ import annotations

import copy
import itertools
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field

from .lessons import Notebook


class NotThisAssignmentError(ValueError):
    """Few of the assignment's own cells are in the notebook."""


@dataclass
class _Block:
    """One cell of the assignment, the student's version of it, and the cells that the student added after it."""

    released: Notebook
    theirs: Notebook | None = None
    place: int | None = None  # of their version, among their cells
    copies: int = 0
    added: list[Notebook] = field(default_factory=list)


def _role(cell: Notebook) -> Notebook:
    role = cell.get("metadata", {}).get("nbgrader")
    return role if isinstance(role, dict) else {}


def _text(cell: Notebook) -> str:
    return "".join(cell.get("source", ""))


def _is_answer(released: Notebook) -> bool:
    return bool(_role(released).get("solution"))


def _versions_of(released: Notebook, cells: Sequence[Notebook]) -> list[int]:
    """The places of the cells that may be this one, the likeliest first. Some editors drop a cell's metadata."""
    name = _role(released).get("grade_id")

    def has_its_id(cell: Notebook) -> bool:
        return "id" in released and cell.get("id") == released["id"]

    def is_a_version(cell: Notebook) -> bool:
        if has_its_id(cell) or (name and _role(cell).get("grade_id") == name):
            return True
        return not _is_answer(released) and not _role(cell) and _text(cell) == _text(released)

    places = [place for place, cell in enumerate(cells) if is_a_version(cell)]
    # Jupyter gives a pasted copy a new id, and lets it be deleted.
    return sorted(places, key=lambda place: (not has_its_id(cells[place]), _can_be_deleted(cells[place])))


def _can_be_deleted(cell: Notebook) -> bool:
    return cell.get("metadata", {}).get("deletable") is not False


def _as_their_own(cell: Notebook) -> Notebook:
    """A cell that the student added, with nothing that nbgrader would read."""
    plain: Notebook = {
        "cell_type": cell["cell_type"],
        "id": uuid.uuid4().hex[:8],
        "metadata": {},
        "source": _text(cell),
    }
    if cell["cell_type"] == "code":
        plain |= {"outputs": [], "execution_count": None}
    elif "attachments" in cell:
        plain["attachments"] = cell["attachments"]
    return plain


def _restored(block: _Block) -> Notebook:
    cell = copy.deepcopy(block.released)
    if block.theirs is not None and _is_answer(block.released):
        cell["source"] = _text(block.theirs)
        if cell["cell_type"] == "markdown" and "attachments" in block.theirs:
            cell["attachments"] = block.theirs["attachments"]
    return cell


def _is_a_changed_locked_cell(block: _Block) -> bool:
    if block.theirs is None or not _role(block.released) or _is_answer(block.released):
        return False
    return _text(block.theirs).strip() != _text(block.released).strip()


def _is_answered_in_another_cell(block: _Block, before: _Block) -> bool:
    """A written answer that is left as it was handed out gets 0, and nbgrader does not ask the teacher to read it."""
    is_written = block.released["cell_type"] == "markdown" and _is_answer(block.released)
    is_untouched = block.theirs is not None and _text(block.theirs) == _text(block.released)
    return is_written and is_untouched and any(_text(cell).strip() for cell in (*before.added, *block.added))


def _what_happened(block: _Block) -> list[str]:
    if _is_a_changed_locked_cell(block):
        name = _role(block.released)["grade_id"]
        return [f"The locked cell {name} was changed. The student's version was run, and then the original."]
    if not _is_answer(block.released):
        return []
    answer = f"The answer cell {_role(block.released)['grade_id']}"
    if block.theirs is None:
        return [f"{answer} was deleted, and an empty one is in its place. Look for the answer in the cells beside it."]
    found = []
    if block.theirs["cell_type"] != block.released["cell_type"]:
        kinds = f"from {block.released['cell_type']} into {block.theirs['cell_type']}"
        found.append(f"{answer} was turned {kinds}. It was turned back, and marked as usual.")
    if block.copies and block.released["cell_type"] == "code":
        found.append(f"{answer} was copied. The copy was run where the student put it, as a cell of their own.")
    elif block.copies:
        found.append(f"{answer} was copied. Read the copy too, when you mark it.")
    return found


def _match(cells: Sequence[Notebook], released: Sequence[Notebook]) -> list[_Block]:
    """Find the student's version of each cell of the assignment."""
    blocks: list[_Block] = []
    taken: set[int] = set()
    for cell in released:
        places = [place for place in _versions_of(cell, cells) if place not in taken]
        if places:
            taken.add(places[0])
            blocks.append(_Block(cell, cells[places[0]], places[0], copies=len(places) - 1))
        else:
            blocks.append(_Block(cell))
    return blocks


def _is_this_assignment(blocks: Sequence[_Block]) -> bool:
    """Whether at least half of the cells that are not answers are there, unchanged."""
    given = [block for block in blocks if not _is_answer(block.released)]
    unchanged = [block for block in given if block.theirs and _text(block.theirs) == _text(block.released)]
    return 2 * len(unchanged) >= len(given)


def _share_out_added_cells(cells: Sequence[Notebook], blocks: Sequence[_Block]) -> list[Notebook]:
    """Give each added cell to the block that it follows. Those that follow none are returned."""
    block_at = {block.place: block for block in blocks}
    before_all: list[Notebook] = []
    added = before_all
    for place, cell in enumerate(cells):
        block = block_at.get(place)
        if block is None:
            added.append(_as_their_own(cell))
            continue
        added = block.added
        if not _role(block.released) and _text(cell) != _text(block.released):  # as in the room for their working
            added.append(_as_their_own(cell))
    return before_all


def _notes_for_the_teacher(blocks: Sequence[_Block]) -> list[str]:
    notes = [note for block in blocks for note in _what_happened(block)]
    places = [block.place for block in blocks if block.place is not None]
    if places != sorted(places):
        notes.append("Some cells were moved. They were put back in their order, and marked as usual.")
    for before, block in itertools.pairwise(blocks):
        if _is_answered_in_another_cell(block, before):
            name = _role(block.released)["grade_id"]
            notes.append(f"The written answer {name} is empty, but they added a cell beside it. Mark that by hand.")
    return notes


def put_in_order(cells: Sequence[Notebook], released: Sequence[Notebook]) -> tuple[list[Notebook], list[str]]:
    """The cells to mark, and a sentence for each thing that the teacher should know. No text of theirs is lost."""
    blocks = _match(cells, released)
    if not _is_this_assignment(blocks):
        raise NotThisAssignmentError
    ordered = _share_out_added_cells(cells, blocks)
    for block in blocks:
        if block.theirs is not None and _is_a_changed_locked_cell(block):
            ordered.append(_as_their_own(block.theirs))
        ordered += [_restored(block), *block.added]
    return ordered, _notes_for_the_teacher(blocks)
