//! An isogeny graph as a value. It keeps its two lists, so that a loop over `G.vertices[i]` is linear.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use crate::isogeny::Graph;
use crate::lang::Value;
use crate::runtime::error::Result;

pub struct ListedGraph {
    graph: Graph,
    vertices: OnceLock<Value>,
    edges: OnceLock<Value>,
}

fn kept(cell: &OnceLock<Value>, items: impl Iterator<Item = Result<Value>>) -> Result<Value> {
    let list = cell.get().cloned().map_or_else(|| Value::try_list(items), Ok)?;
    Ok(cell.get_or_init(|| list).clone())
}

impl ListedGraph {
    pub fn vertex_list(&self) -> Result<Value> {
        kept(&self.vertices, self.graph.vertices.iter().map(|vertex| Value::curves(&vertex.surface)))
    }

    pub fn edge_list(&self) -> Result<Value> {
        let edges = self.graph.edges.iter();
        kept(&self.edges, edges.map(|(&(from, to), &count)| Value::list([from, to, count].map(Value::integer))))
    }
}

impl Deref for ListedGraph {
    type Target = Graph;

    fn deref(&self) -> &Graph {
        &self.graph
    }
}

impl From<Graph> for Value {
    fn from(graph: Graph) -> Value {
        Value::Graph(Arc::new(ListedGraph { graph, vertices: OnceLock::new(), edges: OnceLock::new() }))
    }
}
