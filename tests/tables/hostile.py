HOSTILE = ["=1+1", "<script>window.hit=1</script>", "{{ 7*7 }}", "a|b *c*", '"><img src=x onerror=window.hit=1>']
