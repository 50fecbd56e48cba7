# Writes the files in this folder: Rscript make.R. It needs the packages network, igraph and Matrix.
# Every undirected network is the path Al - Bo - Zoë, and Cy, who has no tie.
people <- c("Al", "Bo", "Zo\u00eb", "Cy")
ties <- matrix(0, 4, 4, dimnames = list(people, people))
ties[1, 2] <- ties[2, 1] <- ties[2, 3] <- ties[3, 2] <- 1
nodes <- data.frame(name = people, age = c(7, NA, 9, 8), side = factor(c("x", "y", "x", NA)))
edges <- data.frame(from = factor(people[c(1, 2, 4)]), to = c(people[2:3], NA))

statnet <- network::network(ties, directed = FALSE)
statnet[1, 4] <- 1
statnet[1, 4] <- 0  # leaves a deleted edge behind
network::set.vertex.attribute(statnet, "age", nodes$age)
unseen <- statnet
unseen[3, 4] <- NA
graph <- igraph::graph_from_data_frame(edges[1:2, ], FALSE, nodes)
invisible(igraph::V(graph))
sparse <- Matrix::Matrix(ties, sparse = TRUE)
waves <- array(c(ties, 0 * ties), c(4, 4, 2), list(people, people, c("May", "June")))
helper <- compiler::cmpfun(function(x) stop("this must never run"))
fitted <- lm(age ~ 1, nodes)
save(ties, statnet, unseen, graph, sparse, waves, helper, fitted, file = "class.RData")
save(edges, nodes, file = "tables.RData", compress = "xz", version = 2)
saveRDS(graph, "igraph.rds", compress = "bzip2")
saveRDS(statnet, "statnet.rds", ascii = TRUE, compress = FALSE)
saveRDS(matrix(c(1.5, 3, -2, NA, 0, 7), 2), "image.rds")
saveRDS(1:1e9, "long.rds")  # a hundred bytes that stand for four gigabytes

# Bo names Al and Zoë, who names Bo. Whom Cy names is not known, except to igraph: nobody.
arcs <- ties
arcs[1, 2] <- 0
graph <- igraph::graph_from_adjacency_matrix(arcs)
arcs[4, ] <- NA
statnet <- network::network(arcs)
sparse <- Matrix::Matrix(arcs, sparse = TRUE)
headed <- arcs
rownames(headed) <- NULL
save(arcs, graph, statnet, sparse, headed, file = "directed.RData")
