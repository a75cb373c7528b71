"""The one-time link with which a user sets a password. No password is ever mailed."""

from dataclasses import dataclass

from harvester.mail import send_mail
from mappings.refusal import Refusal
from store.accounts.accounts import Account
from store.accounts.secrets import SecretKind, issue
from store.home import Home

_LETTER = """\
{name} 您好：

請在三天內開啟下面的連結，設定您在「{site}」的密碼。連結只能使用一次。

Open this link within three days to set your password for {site}. It works once.

{link}
"""


@dataclass(frozen=True)
class Invitation:
    link: str
    was_mailed: bool = False
    problem: str | None = None


def invite(home: Home, account: Account, site: str) -> Invitation:
    account.check_not_ended(home.settings.now().date())
    with home.database.writing() as writing:
        link = f"{site}/staff/welcome/{issue(writing, account, SecretKind.INVITATION)}"
    if not (account.email and home.settings.smtp_host):
        return Invitation(link)
    try:
        letter = _LETTER.format(name=account.name, site=home.settings.name, link=link)
        send_mail(home.settings, account.email, f"設定密碼 Set your password: {home.settings.name}", letter)
    except Refusal as refusal:
        return Invitation(link, problem=str(refusal))
    return Invitation(link, was_mailed=True)
