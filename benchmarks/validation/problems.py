"""The commands of problems that several cases use."""

TUBES = {
    "Sod": "sod",
    "double rarefaction": "sod --left 1,-2,0.4 --right 1,2,0.4 --end 0.15",
    "strong tube": "sod --left 1,0,1000 --right 1,0,0.01 --end 0.012",
    "LeBlanc": "sod --left 2,0,1e9 --right 1e-3,0,1 --end 5e-6",
}

QUADRANTS = {
    "Lax-Liu 3 (shocks)": "lax_liu --config 3",
    "Lax-Liu 12 (shocks, slip lines)": "lax_liu --config 12",
    "slip lines": "lax_liu --states 1,0.75,-0.5,1,2,0.75,0.5,1,1,-0.75,0.5,1,3,-0.75,-0.5,1",
    "rarefactions": "lax_liu --end 0.2 --states "
                    "1,0,0,1,0.5197,-0.7259,0,0.4,1,-0.7259,-0.7259,1,0.5197,0,-0.7259,0.4",
}
