import hashlib
import io
import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from config import backups
from tests.office import ok
from tests.running import running, tmdl
from tests.support import ROOT

KEPT = sorted((ROOT / "tests/deployment/backups").glob("*.zip"))
assert KEPT


def contents(path):
    """Without the manifest, and with JSON read, since PostgreSQL orders its keys its own way."""
    with zipfile.ZipFile(path) as archive:
        found = {name: archive.read(name) for name in archive.namelist() if name != "manifest.json"}
    return {n: [json.loads(line) for line in c.splitlines()] if n.startswith("rows/") else c for n, c in found.items()}


def codes(done):
    return [finding["code"] for finding in json.loads(done.stdout)["findings"]]


@pytest.mark.services
def test_a_backup_moves_an_office_to_postgresql_where_work_goes_on(tmp_path, services, office_backup, demo_data):
    settings = {**services, "TMDL_DATA_DIR": tmp_path / "data"}
    assert tmdl("restore", office_backup, **settings).returncode == 0
    assert tmdl("backup", tmp_path / "again.zip", **settings).returncode == 0
    before = contents(office_backup)
    assert contents(tmp_path / "again.zip") == before
    assert len(before["rows/consultation.ledgerentry.jsonl"]) > 8 and any(name.startswith("files/") for name in before)
    with running(tmp_path, tokens=demo_data.tokens, **services) as server:
        assert server.api("reviewer", "projects/1/report.pdf")[1] in before.values()
        assert server.api("reviewer", "projects/5/allocate/", {})[0] == 200
    assert codes(tmdl("restore", office_backup, "--json", **settings)) == ["not_empty"]


@pytest.mark.long
@pytest.mark.parametrize("backup", KEPT, ids=lambda path: path.stem)
def test_the_backup_of_each_release_opens_whole(tmp_path, backup):
    assert tmdl("restore", backup, TMDL_DATA_DIR=tmp_path / "data").returncode == 0
    stored = contents(backup)
    with running(tmp_path) as server:
        assert tmdl("reconcile", **server.options).returncode == 0
        entries = server.api("reviewer", "ledger/?page_size=1000")[1]["results"]
        assert sorted(round(float(entry["amount"]) * 1e6) for entry in entries) == sorted(
            int(row["mg_day"]) for row in stored["rows/consultation.ledgerentry.jsonl"]
        )
        digests = set()
        for row in server.api("reviewer", "projects/")[1]["results"]:
            project = f"projects/{row['id']}"
            assert server.api("reviewer", f"{project}/revisions/1/")[1]["result"]["allocation"] == row["allocation"]
            assert server.api("reviewer", f"{project}/revisions/1/checks/")[0] == 200
            for document in server.api("reviewer", f"{project}/documents/")[1]["results"]:
                digests.add(
                    hashlib.sha256(server.api("reviewer", f"{project}/documents/{document['id']}/")[1]).hexdigest()
                )
        assert digests == {row["sha256"] for row in stored["rows/consultation.issueddocument.jsonl"]}
        for row in server.api("consultant", "projects/")[1]["results"]:
            assert server.api("consultant", f"projects/{row['id']}/draft/")[1]["result"]


def test_a_backup_and_reconciling_tell_of_files_that_are_lost_or_changed(tmp_path, idle_demo):
    settings, backup = {"TMDL_DATA_DIR": tmp_path / "data"}, tmp_path / "office.zip"
    lost, changed = sorted((tmp_path / "data/files/issueddocument").iterdir())[:2]
    lost.unlink()
    changed.write_bytes(b"other")
    assert sorted(codes(tmdl("reconcile", "--json", **settings))) == ["file_altered", "file_missing"]
    backup.write_bytes(b"an earlier backup")
    refused = tmdl("backup", backup, "--json", **settings)
    assert (refused.returncode, codes(refused)) == (1, ["incomplete_backup", "file_missing"])
    assert lost.name in refused.stdout and backup.read_bytes() == b"an earlier backup"
    allowed = tmdl("backup", backup, "--json", "--allow-missing", **settings)
    assert (allowed.returncode, codes(allowed)) == (0, ["file_missing"])


def test_a_backup_begins_again_where_a_file_is_deleted_meanwhile(live_office, monkeypatch):
    firm, project = live_office.api("consultant"), live_office.draft()
    path = f"projects/{project}/attachments/"
    first, _ = (ok(firm.upload(path, SimpleUploadedFile(name, name.encode())), 201)["id"] for name in "ab")
    copy_files = backups._copy_files

    def after_a_deletion(*arguments):
        firm.delete(f"{path}{first}/")
        return copy_files(*arguments)

    monkeypatch.setattr(backups, "_copy_files", after_a_deletion)
    written = io.BytesIO()
    assert backups.write_backup(written)["missing"] == []
    stored = contents(written)
    (row,) = stored["rows/consultation.attachment.jsonl"]
    assert stored[f"files/{row['file']}"] == b"b"


def test_what_is_no_whole_backup_is_refused_and_the_next_try_works(tmp_path, office_backup):
    settings, content = {"TMDL_DATA_DIR": tmp_path / "data"}, bytearray(office_backup.read_bytes())
    content[len(content) // 2] ^= 0xFF
    (tmp_path / "damaged.zip").write_bytes(content)
    assert codes(tmdl("backup", tmp_path / "empty.zip", "--json", **settings)) == ["nothing_to_back_up"]
    assert not (tmp_path / "data").exists()
    assert codes(tmdl("restore", tmp_path / "damaged.zip", "--json", **settings)) == ["bad_backup"]
    assert codes(tmdl("restore", tmp_path / "none.zip", "--json", **settings)) == ["bad_file"]
    assert tmdl("restore", office_backup, **settings).returncode == 0
