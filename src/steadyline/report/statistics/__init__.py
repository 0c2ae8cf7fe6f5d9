"""What a campaign's runs add up to: numbers only, with no formatting."""
