"""The one-time link with which a user sets a password. No password is ever mailed."""

from dataclasses import dataclass

from harvester.mail import send_mail
from mappings.messages import message_of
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
    # Why it could not be mailed.
    problem: str | None = None


def invite(home: Home, account: Account, site: str) -> Invitation:
    account.check_not_ended(home.settings.now().date())
    with home.database.writing() as writing:
        secret = issue(writing, account, SecretKind.INVITATION)
    link = f"{site}/staff/welcome/{secret}"
    if not account.email or not home.settings.smtp_host:
        return Invitation(link)

    subject = f"設定密碼 Set your password: {home.settings.name}"
    letter = _LETTER.format(name=account.name, site=home.settings.name, link=link)
    try:
        send_mail(home.settings, account.email, subject, letter)
    except Refusal as refusal:
        return Invitation(link, problem=message_of(refusal))
    return Invitation(link, was_mailed=True)
