"""What only the book needs: its drawings, projects, answers and notebooks."""
