select count(*) as recipients from fi_wanted where pool is null
