"""A budget on its way from spreadsheets into a study."""
