module github.com/gcalb/gcalb/internal/isa/neon

go 1.26.0
