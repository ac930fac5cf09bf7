{{ action }} transaction
