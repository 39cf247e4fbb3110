"""Desks that compute on whatever he sends. The flawed ones leak through his own view."""

from feint.sim.values import (
    Ciphertext,
    Digest,
    Plaintext,
    PublicKey,
    Scalar,
    Sealed,
    SealingKey,
    Signature,
)
from support.generated.desk import Desk
from support.generated.steps import RECORD, answer, post, query


class Hashing(Desk):
    """It answers h(x, k). With the k of the posted marks, two terms coincide."""

    steps = ASK, HASHED, MARK = (
        query("Hash", text=Plaintext),
        answer("Hashed", digest=Digest),
        post("Mark", digest=Digest),
    )

    def close(self, office):
        vote = office.suite.constant(office.ledger()[0])
        office.post(self.MARK, office.suite.digest((vote, office.scalar("k"))))

    def serve(self, office, body):
        k = office.scalar("k" if self.flawed else "other k")
        office.answer(self.HASHED, office.suite.digest((body.text, k)))


class Signing(Desk):
    """It signs a text. Signatures are deterministic, and the verifying key is kept private."""

    steps = ASK, SIGNED, STAMP = (
        query("Sign", text=str),
        answer("Signed", signature=Signature),
        post("Stamp", signature=Signature),
    )

    def close(self, office):
        office.post(self.STAMP, office.suite.sign(office.signing_key("stamp"), office.ledger()[0]))

    def serve(self, office, body):
        data = body.text if self.flawed else ("copy", body.text)
        office.answer(self.SIGNED, office.suite.sign(office.signing_key("stamp"), data))


class Rerandomising(Desk):
    """It re-encrypts. The flawed desk uses the randomness that also hides a posted vote."""

    steps = ASK, FRESHENED, BASE, HIDDEN = (
        query("Freshen", ciphertext=Ciphertext),
        answer("Freshened", ciphertext=Ciphertext),
        post("Base", ciphertexts=tuple[Ciphertext, ...]),
        post("Hidden", ciphertext=Ciphertext),
    )

    def _base(self, office, vote):
        return office.suite.encrypt(office.key, office.suite.constant(vote), office.scalar(vote))

    def open(self, office):
        office.post(self.BASE, tuple(self._base(office, vote) for vote in office.candidates))

    def close(self, office):
        base = self._base(office, office.ledger()[0])
        office.post(self.HIDDEN, office.suite.reencrypt(office.key, base, office.scalar("s")))

    def serve(self, office, body):
        r = office.scalar("s" if self.flawed else "other s")
        office.answer(self.FRESHENED, office.suite.reencrypt(office.key, body.ciphertext, r))


class Decrypting(Desk):
    """It applies a key to anything, so a stuck term may reduce. The sound desk has its own key."""

    steps = ASK, DECRYPTED = (
        query("Decrypt", ciphertext=Ciphertext),
        answer("Decrypted", plaintext=Plaintext),
    )
    needs_records = True

    def serve(self, office, body):
        secret = office.secret if self.flawed else office.scalar("other x")
        office.answer(self.DECRYPTED, office.suite.decrypt((secret,), body.ciphertext))


class Unlisted(Desk):
    """It opens what is not on the board, as a re-encryption is not. The sound one only checks."""

    steps = (query("Unlisted", ciphertext=Ciphertext),)
    needs_records = True

    def serve(self, office, body):
        listed = tuple(entry.body.ciphertext for entry in office.me.board.of(RECORD))
        if office.suite.match((body.ciphertext,), listed) == (None,):
            vote = office.vote_in(body.ciphertext)
            office.say("spoilt" if vote is None else vote if self.flawed else "valid")


class Spoilt(Desk):
    """It shows what holds no candidate, as a product does not. The sound one salts a hash."""

    steps = ASK, SHOWN, SALTED = (
        query("Spoilt", ciphertext=Ciphertext),
        answer("Shown", plaintext=Plaintext),
        answer("Salted", digest=Digest),
    )
    needs_records = True

    def serve(self, office, body):
        if office.vote_in(body.ciphertext) is None:
            plaintext = office.suite.decrypt((office.secret,), body.ciphertext)
            if self.flawed:
                office.answer(self.SHOWN, plaintext)
            else:
                salt = office.scalar("salt", office.number())
                office.answer(self.SALTED, office.suite.digest((plaintext, salt)))


class Backup(Desk):
    """It encrypts a vote under a key of his, which he can open. The sound desk takes its own."""

    steps = ASK, BACKED_UP = query("Backup", key=PublicKey), answer("BackedUp", vote=Ciphertext)

    def serve(self, office, body):
        key, vote = body.key if self.flawed else office.key, office.ledger()[0]
        r = office.scalar("r", office.number())
        office.answer(self.BACKED_UP, office.suite.encrypt(key, office.suite.constant(vote), r))


class Escrow(Desk):
    """It seals a salt for a key of his. The flawed desk's is the one that hides a posted vote."""

    steps = ASK, ESCROWED, PLEDGE = (
        query("Escrow", key=SealingKey),
        answer("Escrowed", sealed=Sealed),
        post("Pledge", digest=Digest),
    )

    def close(self, office):
        office.post(self.PLEDGE, office.suite.digest((office.scalar("pad"), office.ledger()[0])))

    def serve(self, office, body):
        pad = office.scalar("pad" if self.flawed else "other pad")
        coins = office.me.coins("seal", office.number())
        office.answer(self.ESCROWED, office.suite.seal(body.key, coins, (pad,)))


class Coins(Desk):
    """It encrypts a vote with randomness of his. The sound desk adds its own."""

    steps = ASK, ENCRYPTED = query("Coins", r=Scalar), answer("Encrypted", vote=Ciphertext)

    def serve(self, office, body):
        suite = office.suite
        r = body.r if self.flawed else suite.add((body.r, office.scalar("r", office.number())))
        vote = suite.constant(office.ledger()[0])
        office.answer(self.ENCRYPTED, suite.encrypt(office.key, vote, r))


DESKS = (Hashing, Signing, Rerandomising, Decrypting, Unlisted, Spoilt, Backup, Escrow, Coins)
