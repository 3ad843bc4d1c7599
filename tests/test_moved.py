from app import create_app


def test_links_to_the_index_builder_on_the_tails_page_lead_to_the_data_page():
    client, query = create_app().server.test_client(), "tab=index&members=Walmart%0AHome+Depot"
    assert client.get(f"/tails?{query}").location == f"/data?{query}"
    assert client.get("/tails?tab=laws").status_code == 200
    weights = client.get(f"/download/tails/index-weights.csv?{query}", follow_redirects=True).text
    assert len(weights.splitlines()) == 3 and "Walmart" in weights and "Home Depot" in weights
