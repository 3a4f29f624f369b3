autocmd BufNewFile,BufRead *.gnep setfiletype gnep
