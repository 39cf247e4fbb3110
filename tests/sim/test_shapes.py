"""Reading and altering a message by its declared shape."""

from feint.protocols.civitas.messages import PublicShare, PublicShares
from feint.protocols.common.mixing import Mixed
from feint.protocols.okamoto.messages import Reveal
from feint.sim.shapes import ListOf, Row, fits, parts_of, replaced, shapes_of
from feint.sim.values import Sort, values_in

SHARES = PublicShares((PublicShare(b"c0", b"p0"), PublicShare(b"c1", b"p1")))


def test_shapes_come_from_annotations():
    assert shapes_of(Mixed) == {"rows": ListOf(ListOf(Sort.CIPHERTEXT)), "proof": Sort.PROOF}
    assert shapes_of(Reveal)["vote"] is str
    assert shapes_of(PublicShares) == {"shares": ListOf(PublicShare)}


def test_each_part_can_be_replaced_by_its_path():
    proofs = [(path, part) for path, shape, part in parts_of(SHARES) if shape is Sort.PROOF]
    assert proofs == [(("shares", 0, "proof"), b"p0"), (("shares", 1, "proof"), b"p1")]
    changed = replaced(SHARES, proofs[1][0], b"new")
    assert list(values_in(changed)) == [b"c0", b"p0", b"c1", b"new"]


def test_plain_data_is_no_value():
    assert list(values_in(Reveal("a", b"r", b"m"))) == [b"r", b"m"]


def test_shapes_that_are_equal_as_tuples_are_told_apart():
    lists, row = ListOf(ListOf(ListOf(int))), ListOf(Row((int,)))
    assert fits((((1, 2),),), lists, bytes)
    assert not fits((((1, 2),),), row, bytes)
    assert fits(((1,),), row, bytes)
