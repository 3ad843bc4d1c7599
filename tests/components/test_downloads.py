"""The downloads of blocks that have nothing to show."""

from app import create_app


def test_a_block_without_data_says_so_and_one_that_never_has_any_is_not_found(tmp_path):
    client = create_app(data_dir=tmp_path).server.test_client()
    reply = client.get("/download/hedging/payoff.csv")
    assert reply.status_code == 422 and "“Payoff at expiry” has no data" in reply.text
    assert client.get("/download/hedging/option.csv").status_code == 404
