HOSTILE = ["=1+1", "<script>window.hit=1</script>", "<b>{{ 7*7^2 }}", "a|b *c*", '"><img src=x onerror=window.hit=1>']
