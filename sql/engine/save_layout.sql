update fi_run set layout = {{ document | literal }}
