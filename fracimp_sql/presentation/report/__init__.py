"""What the HTML report says and draws. Its markup is in templates."""
