copy from database {{ source | ident }} to {{ target | ident }}
