"""A NATS operator with one account, and credentials files for its users. OpenSSL signs."""
import base64
import binascii
import json
import os
import subprocess

OPERATOR, ACCOUNT, USER, SEED = ((ord(letter) - ord("A")) << 3 for letter in "OAUS")
PKCS8_ED25519 = bytes.fromhex("302e020100300506032b657004220420")


def nkey(raw):
    checked = raw + binascii.crc_hqx(raw, 0).to_bytes(2, "little")
    return base64.b32encode(checked).decode().strip("=")


def web64(raw):
    return base64.urlsafe_b64encode(raw).decode().strip("=")


class Key:
    def __init__(self, folder, role):
        secret = os.urandom(32)
        self.path = folder / f"{secret[:4].hex()}.der"
        self.path.write_bytes(PKCS8_ED25519 + secret)
        public = subprocess.check_output(["openssl", "pkey", "-inform", "DER", "-in", self.path,
                                          "-pubout", "-outform", "DER"])[-32:]
        self.name = nkey(bytes([role]) + public)
        self.seed = nkey(bytes([SEED | role >> 5, (role & 31) << 3]) + secret)

    def vouch(self, subject, kind, **claims):
        parts = ({"typ": "JWT", "alg": "ed25519-nkey"},
                 {"iss": self.name, "sub": subject.name, "iat": 1,
                  "nats": {"type": kind, "version": 2, **claims}})
        message = self.path.with_suffix(".message")
        message.write_text(".".join(web64(json.dumps(part).encode()) for part in parts))
        return message.read_text() + "." + web64(subprocess.check_output(
            ["openssl", "pkeyutl", "-sign", "-rawin", "-keyform", "DER", "-inkey", self.path,
             "-in", message]))


class Operator:
    def __init__(self, folder):
        self.folder, self.account = folder, Key(folder, ACCOUNT)
        key, system = Key(folder, OPERATOR), Key(folder, ACCOUNT)
        limits = dict.fromkeys(("subs", "data", "payload", "conn", "mem_storage", "disk_storage",
                                "streams", "consumer"), -1)
        self.settings = {
            "operator": key.vouch(key, "operator"), "system_account": system.name,
            "resolver": "MEMORY", "resolver_preload": {
                system.name: key.vouch(system, "account"),
                self.account.name: key.vouch(self.account, "account", limits=limits)}}

    def credentials(self):
        user = Key(self.folder, USER)
        token = self.account.vouch(user, "user", subs=-1, data=-1, payload=-1)
        path = user.path.with_suffix(".creds")
        path.write_text("".join(f"-----BEGIN {name}-----\n{text}\n------END {name}------\n"
                                for name, text in (("NATS USER JWT", token),
                                                   ("USER NKEY SEED", user.seed))))
        return str(path)
