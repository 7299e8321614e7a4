import argparse

from config.commands.startup import account_named, add_account_arguments, using_database
from core.calc.text import Language, Text
from core.command import Output
from core.layout.blocks import Facts

add_arguments = add_account_arguments


@using_database()
def run(arguments: argparse.Namespace, language: Language) -> Output:
    account = account_named(arguments)
    from core.accounts.passwords import replace_password

    password = replace_password(account=account)
    return Output(
        {"password": password}, [Facts([(Text("Password, shown only now", "비밀번호(지금만 표시)"), password)])]
    )
