set checkpoint_threshold = '1000TB'
